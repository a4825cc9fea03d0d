# Prints, as JSON, the gains [azimuth][output] that the installed OpenAL Soft gives a source every 5°.
import ctypes as c, json, math, sys

al = c.CDLL("libopenal.so.1")
al.alcLoopbackOpenDeviceSOFT.restype = al.alcCreateContext.restype = c.c_void_p
CHANNELS, TYPE, FREQUENCY, FLOAT, MONO_FLOAT32 = 0x1990, 0x1991, 0x1007, 0x1406, 0x10010
POSITION, LOOPING, BUFFER, FRAMES = 0x1004, 0x1007, 0x1009, 4096
layout, count = {"quad": (0x1503, 4), "5.1": (0x1504, 6), "6.1": (0x1505, 7), "7.1": (0x1506, 8)}[sys.argv[1]]

device = c.c_void_p(al.alcLoopbackOpenDeviceSOFT(None))
keys = (c.c_int * 7)(CHANNELS, layout, TYPE, FLOAT, FREQUENCY, 48000, 0)
al.alcMakeContextCurrent(c.c_void_p(al.alcCreateContext(device, keys)))
steady, out = (c.c_float * FRAMES)(*[0.25] * FRAMES), (c.c_float * (count * FRAMES))()
buffer, source = c.c_uint(), c.c_uint()
al.alGenBuffers(1, c.byref(buffer))
al.alBufferData(buffer, MONO_FLOAT32, steady, c.sizeof(steady), 48000)
al.alGenSources(1, c.byref(source))
al.alSourcei(source, BUFFER, buffer)
al.alSourcei(source, LOOPING, 1)
al.alSourcePlay(source)
gains = []
for angle in map(math.radians, range(0, 360, 5)):
    al.alSource3f(source, POSITION, *map(c.c_float, (-math.sin(angle), 0, -math.cos(angle))))
    al.alcRenderSamplesSOFT(device, out, FRAMES)
    gains.append([4 * gain for gain in out[-count:]])
print(json.dumps(gains))
