# A decoder, its loudspeakers and a simulated room, heard through a B-format microphone. It needs no hardware.
#   ambirig measure rigs/simulated-seat.yaml
version: 1
name: Simulated seat, square
interface: { backend: simulated }
format: fuma
outputs: { W: 1, X: 2, Y: 3 }
loopback: { output: 4, input: 5 }
bFormatMicrophone: { format: ambix, inputs: [1, 2, 3, 4] } # W Y Z X; fuma is W X Y Z
layout: { preset: square, distance: 2 }
