# A copter samples the lake from a jetty, in a west wind, with three batteries. The data is made up.
version: 1
area: shore.kml
keep_out: reeds.geojson
terrain: {elevation: dem.tif}
flow: {east: 3 m/s, north: 0}
sites: {spacing: 100 m, margin: 15 m}
targets: {spacing: 100 m, between_sites: true}
observations: {file: water.csv, value: chlorophyll}
field: {kernel: matern52, variance: 9, length_scale: 350 m, noise_variance: 0.2, nugget: 0.4}
robots:
  - name: copter
    vehicle: copter
    start: {lon: 28.147, lat: 61.59912}
    mass: 6 kg
    sample_mass: 0.25 kg
    max_payload: 2 kg
    energy_budget: 300 Wh
    reserve: 30%
    trips: 3
    joules_per_kg_m: 19
    load_exponent: 1.5
    idle_power: 15 W
    sample_energy: 0.5 Wh
    speed: 8 m/s
    sample_time: 30 s
    flight: {height: 30 m, sample_height: 5 m}
    clearance: 10 m
