# A mission in format version 1. Do not change it: later releases must go on reading it.
version: 1
rules: strict
area: [[0, 0], [100, 0], [100, 50], [0, 50]]
keep_out:
  - corners: [{x: 60, y: 40}, {x: 70, y: 40}, {x: 70, y: 45}]
sites:
  - {id: base, x: 0, y: 0, z: 2, sample: false, unload: true}
  - {id: a, x: 40, y: 30}
  - {x: 80, y: 10}
unload: [3]
taken: {a: 1}
hand_overs: true
edges:
  - {from: base, to: a, cost: 55}
  - {from: a, to: end}
terrain: {alpha: 0.05}
targets:
  - {x: 50, y: 50, weight: 2}
  - {spacing: 50}
observations:
  transform: log10
  points: [{x: 10, y: 20, value: 100}]
field: {kernel: spherical, variance: 0.59, length_scale: 0.9 km, noise_variance: 0.05, mean: 5.89}
robots:
  - name: plain
    start: base
    mass: 1
    sample_mass: 0.5
    max_samples_per_site: 3
    energy_budget: 200
    distance_budget: 150
    max_payload: 4
  - name: real
    vehicle: rover
    start: base
    end: {x: 5, y: 5}
    mass: 40 kg
    sample_mass: 500 g
    aboard: 2
    energy_budget: 300 Wh
    reserve: 20%
    sample_energy: 1 Wh
    rolling_resistance: 0.1
    efficiency: 50%
    alpha: 0.1
    speed: 1.5 m/s
    sample_time: 2 min
    time_budget: 6 h
