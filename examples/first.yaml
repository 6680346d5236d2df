# A rover leaves its base, takes soil samples and comes back. Each sample adds to its load.
version: 1
sites:
  - {id: base, x: 10, y: 10, sample: false}
  - {id: gate, x: 30, y: 18}
  - {id: well, x: 55, y: 10}
  - {id: barn, x: 85, y: 15}
  - {id: oak, x: 15, y: 42}
  - {id: hollow, x: 45, y: 38}
  - {id: ditch, x: 72, y: 40}
  - {id: fence, x: 100, y: 48}
  - {id: spring, x: 22, y: 70}
  - {id: knoll, x: 52, y: 66}
  - {id: ridge, x: 82, y: 72}
field: {kernel: matern52, variance: 1, length_scale: 30, noise_variance: 0.3}
robots:
  - name: rover
    start: base
    mass: 10
    sample_mass: 1
    max_samples_per_site: 3
    energy_budget: 3400 # mass x distance: 340 m when empty
