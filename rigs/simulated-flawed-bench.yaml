# A sound decoder on a simulated bench with several everyday flaws. It needs no hardware.
#   ambirig measure rigs/simulated-flawed-bench.yaml
version: 1
name: Simulated decoder on a flawed bench
interface:
  backend: simulated
  perfectInterface: true
  padDb: 20
  noiseDbfs: -110
  leak: { db: -55 } # of the loopback, into the other inputs
  unitLatencySeconds: 0.3
  gates:
    - { thresholdDbfs: -60, waitSeconds: 1 } # wakes from standby
    - { holdSeconds: 0.1, fadeSeconds: 0.3 } # mutes on digital silence
  sounds:
    - { hz: 1000, dbfs: -75 } # a whine
    - { hz: 7000, dbfs: -50, seconds: 0.001, atSeconds: 16 } # a tick
  # Each of these is refused:
  # compressor: { thresholdDbfs: -70, ratio: 100, makeUpDb: 20 } # automatic gain
  # captureRateHz: 44100
format: fuma
outputs: { W: 1, X: 2, Y: 3 }
loopback: { output: 4, input: 5 }
speakers:
  - { name: LF, azimuth: 30, distance: 2, input: 1 }
  - { name: RF, azimuth: -30, distance: 2, input: 2 }
  - { name: RB, azimuth: -150, distance: 2, input: 3 }
  - { name: LB, azimuth: 150, distance: 2, input: 4 }
