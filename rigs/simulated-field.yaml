# A second-order ring in a simulated room, mapped by a line of 7 microphones at 7 positions. No hardware.
#   ambirig measure rigs/simulated-field.yaml
version: 1
kind: field
name: Simulated sound field, second order
interface: { backend: simulated, perfectInterface: true } # so that it needs no calibration
format: fuma
outputs: { W: 1, X: 2, Y: 3, U: 4, V: 5 }
loopback: { output: 6, input: 8 } # keeps time between the positions
layout: { preset: hexagon, distance: 2 } # optional: it adds the prediction
microphones: # metres to the front and to the left; each may have a calibration file and a sensitivityDb
  - { x: 0, y: -0.24, input: 1 }
  - { x: 0, y: -0.16, input: 2 }
  - { x: 0, y: -0.08, input: 3 }
  - { x: 0, y: 0, input: 4 }
  - { x: 0, y: 0.08, input: 5 }
  - { x: 0, y: 0.16, input: 6 }
  - { x: 0, y: 0.24, input: 7 }
traverse: { axis: x, from: -0.24, to: 0.24, step: 0.08 }
design:
  hfWeights: basic
  soundField: { azimuthDeg: 45, frequenciesHz: [500, 800, 1000] }
excitation: { seconds: 0.4, tailSeconds: 0.15 } # short, for a quick simulation; a real room wants the defaults
# For a stepper on the line, with its travel in millimetres of shift:
# controllers: [{ name: rail, type: grbl, port: /dev/ttyUSB0 }]
# knob: { controller: rail, min: -300, max: 300, homing: switch }
