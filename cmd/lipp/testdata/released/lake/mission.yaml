# A boat fills bottles, goes round an island, and stays out of the reeds. The data is made up.
version: 1
area: shore.kml
keep_out: reeds.geojson
sites: {spacing: 100 m}
observations: {file: water.csv, value: chlorophyll}
field: {kernel: matern52, variance: 9, length_scale: 350 m, noise_variance: 0.6}
robots:
  - name: boat
    vehicle: boat
    start: {lon: 28.147, lat: 61.5995}
    mass: 30 kg
    sample_mass: 1.1 kg
    max_samples_per_site: 2
    max_payload: 16 kg
    energy_budget: 160 Wh
    reserve: 25%
    joules_per_kg_m: 3.3
    speed: 1.5 m/s
    sample_time: 1 min
    time_budget: 1 h
