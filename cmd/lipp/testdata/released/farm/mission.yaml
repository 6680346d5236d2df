# A rover maps soil phosphorus where an earlier survey left gaps. The data is made up.
version: 1
area: boundary.geojson
keep_out: pond.kml
terrain: {elevation: dem.tif}
sites: {spacing: 40 m}
observations: {file: cores.csv, value: phosphorus_ppm, transform: log, where: {depth_cm: 15}}
field: {kernel: matern52, variance: 0.2, length_scale: 130 m, noise_variance: 0.025}
robots:
  - name: rover
    vehicle: rover
    start: {lon: -93.62744, lat: 41.99187}
    mass: 40 kg
    sample_mass: 0.8 kg
    max_samples_per_site: 3
    max_payload: 20 kg
    energy_budget: 60 Wh
    reserve: 20%
    sample_energy: 0.5 Wh
    rolling_resistance: 0.1
    efficiency: 0.7
    max_slope: 12 deg
    speed: 1 m/s
    sample_time: 2 min
