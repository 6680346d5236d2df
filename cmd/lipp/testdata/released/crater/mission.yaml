# A lunar rover samples a crater whose floor matters most, and whose wall is mostly too steep. The data is made up.
version: 1
crs: IAU_2015:30135 # the Moon's south polar stereographic
terrain: {elevation: dem.tif}
sites: {spacing: 300 m}
targets:
  spacing: 300 m
  weight: {file: floor.geojson, value: priority, elsewhere: 1}
field: {kernel: matern32, variance: 1, length_scale: 700 m, noise_variance: 0.1}
robots:
  - name: prospector
    vehicle: lunar_rover
    start: {x: 60400, y: 110400}
    mass: 200 kg
    sample_mass: 2 kg
    max_samples_per_site: 2
    energy_budget: 1.2 kWh
    reserve: 20%
    sample_energy: 20 Wh
    rolling_resistance: 0.2
    efficiency: 0.5
    max_slope: 15 deg
    speed: 0.1 m/s
    sample_time: 20 min
