# A rover samples two parcels that a lane joins, and keeps out of a wet hollow where it can. The data is made up.
version: 1
crs: EPSG:32631
area: parcels.geojson
roads: lane.geojson
terrain:
  resistance:
    - {file: wet.geojson, value: factor}
    - {file: lane.geojson, value: 0.5, width: 3 m}
sites: {spacing: 30 m, margin: 3 m, every_parcel: true}
targets: {spacing: 30 m, between_sites: true, every_parcel: true}
max_samples: 20
field: {name: potassium, unit: mg/kg, kernel: matern32, variance: 900, length_scale: 120 m, noise_variance: 0, nugget: 90}
robots:
  - name: rover
    vehicle: rover
    start: {x: 430020, y: 5340020}
    mass: 40 kg
    sample_mass: 0.4 kg
    energy_budget: 75 Wh
    reserve: 20%
    rolling_resistance: 0.1
    efficiency: 0.7
    idle_power: 15 W
    sample_energy: 0.5 Wh
    speed: 1 m/s
    sample_time: 2 min
    clearance: 2 m
