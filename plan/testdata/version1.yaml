# The mission of version1.json.
hand_overs: true
sites: [{id: base, x: 0, y: 0, unload: true}, {id: mid, x: 30, y: 40}, {id: far, x: 60, y: 80, z: 2}]
field: {kernel: exponential, variance: 1, length_scale: 40, noise_variance: 0.5}
robots:
  - {name: scout, start: base, mass: 1, sample_mass: 1, max_samples_per_site: 2, energy_budget: 300, max_payload: 2, speed: 1}
  - {name: mule, start: base, mass: 5, sample_mass: 1, max_samples_per_site: 1, energy_budget: 700, speed: 1, time_budget: 500}
