# Two light scouts core a valley's sides, while a slow carrier works its way along the floor.
# A scout holds three cores, so it leaves them where the carrier will pass and goes on empty.
# Set hand_overs to false to see what that is worth.
version: 1
hand_overs: true
sites:
  - {id: camp, x: 0, y: 0, sample: false}
  - {id: ford, x: 150, y: 10}
  - {id: bend, x: 300, y: -15}
  - {id: cairn, x: 450, y: 5}
  - {id: road, x: 600, y: 0, sample: false}
  - {id: n1, x: 60, y: 90}
  - {id: n2, x: 130, y: 150}
  - {id: n3, x: 215, y: 85}
  - {id: n4, x: 300, y: 160}
  - {id: n5, x: 380, y: 95}
  - {id: n6, x: 470, y: 155}
  - {id: n7, x: 545, y: 80}
  - {id: s1, x: 70, y: -100}
  - {id: s2, x: 155, y: -160}
  - {id: s3, x: 225, y: -95}
  - {id: s4, x: 310, y: -170}
  - {id: s5, x: 390, y: -90}
  - {id: s6, x: 465, y: -150}
  - {id: s7, x: 540, y: -85}
field: {kernel: matern52, variance: 1, length_scale: 80, noise_variance: 0.15}
robots:
  - name: carrier
    start: camp
    end: road
    mass: 80
    sample_mass: 1
    max_samples_per_site: 2
    energy_budget: 58000 # mass x distance: 725 m when empty
    speed: 0.5
    sample_time: 120
  - name: wren
    start: camp
    end: road
    mass: 5
    sample_mass: 1
    max_samples_per_site: 2
    max_payload: 3
    energy_budget: 8500
    speed: 1.5
    sample_time: 120
  - name: swift
    start: camp
    end: road
    mass: 6
    sample_mass: 1
    max_samples_per_site: 2
    max_payload: 3
    energy_budget: 9500
    speed: 1.2
    sample_time: 120
