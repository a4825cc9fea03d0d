# The two-channel UHJ input of the simulated analog decoder. It needs no hardware.
#   ambirig calibrate rigs/simulated-uhj.yaml
#   ambirig measure rigs/simulated-uhj.yaml
version: 1
name: Simulated analog decoder, UHJ input
sampleRate: 48000
interface: { backend: simulated } # try agedPercent: 20, mode: stereo or shelves: b-format
format: uhj
outputs: { L: 1, R: 2 } # add T for three channels, and Q for four
loopback: { output: 4, input: 5 }
speakers: # azimuth is counter-clockwise from the front; distance is in metres
  - { name: LF, azimuth: 45, distance: 2, input: 1 }
  - { name: RF, azimuth: -45, distance: 2, input: 2 }
  - { name: RB, azimuth: -135, distance: 2, input: 3 }
  - { name: LB, azimuth: 135, distance: 2, input: 4 }
calibration: ../calibration/simulated-uhj.json
