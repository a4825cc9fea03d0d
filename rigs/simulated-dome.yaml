# A second-order decoder on a 13-speaker dome, checked against its own file. One speaker is 1 dB low. No hardware.
#   ambirig measure rigs/simulated-dome.yaml
version: 1
name: Simulated dome, against its own file
sampleRate: 48000
interface:
  backend: simulated
  unit: reference # plays the file below
  perfectInterface: true # so that it needs no calibration
  faults: [{ speaker: ULB, gainDb: -1 }]
format: ambix
order: 2 # acn0 to acn8, on outputs 1 to 9
reference: dome.csv # or .ambdec, IEM JSON, an ambiX .config
loopback: { output: 10, input: 14 }
speakers: # in the order of the file's outputs
  - { name: F, azimuth: 0, elevation: 0, input: 1 }
  - { name: LF, azimuth: 45, elevation: 0, input: 2 }
  - { name: L, azimuth: 90, elevation: 0, input: 3 }
  - { name: LB, azimuth: 135, elevation: 0, input: 4 }
  - { name: B, azimuth: 180, elevation: 0, input: 5 }
  - { name: RB, azimuth: -135, elevation: 0, input: 6 }
  - { name: R, azimuth: -90, elevation: 0, input: 7 }
  - { name: RF, azimuth: -45, elevation: 0, input: 8 }
  - { name: ULF, azimuth: 45, elevation: 45, input: 9 }
  - { name: ULB, azimuth: 135, elevation: 45, input: 10 }
  - { name: URB, azimuth: -135, elevation: 45, input: 11 }
  - { name: URF, azimuth: -45, elevation: 45, input: 12 }
  - { name: TOP, azimuth: 0, elevation: 90, input: 13 }
