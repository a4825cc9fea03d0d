// Preloaded into the audio process in place of naudiodon, to behave as drivers do elsewhere or only by chance.
// FAKE_AUDIO holds { devices, trouble, log, absent }. Output socket n is cabled to input n. The fake prints,
// ends chunks in mid-frame, waits for its output as naudiodon does, and runs faster than real time.
const { appendFileSync, writeFileSync, writeSync } = process.getBuiltinModule("node:fs");
const Module = process.getBuiltinModule("node:module");
const { Duplex } = process.getBuiltinModule("node:stream");

const LINUX = ["Speakers", "Fake (hw:1,0)"].map((name) => [name, "ALSA", 8, 8]);
const { devices = LINUX, trouble, log, absent = [] } = JSON.parse(process.env.FAKE_AUDIO);
const note = (entry) => appendFileSync(log, `${JSON.stringify({ pid: process.pid, ...entry })}\n`);
const hang = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
let opened = false;

function getDevices() {
  return devices.map(([name, hostAPIName, maxOutputChannels, maxInputChannels, rate = 48000], id) => ({
    id,
    name: opened && trouble === "renumber" ? "Headset" : name,
    hostAPIName,
    maxOutputChannels,
    maxInputChannels,
    defaultSampleRate: rate,
  }));
}

function checkFormat({ deviceId, channelCount, sampleRate }, side) {
  const device = getDevices()[deviceId];
  const most = trouble === "fewer-at-this-rate" ? 6 : device[side];
  const shared = device.hostAPIName === "Windows WASAPI";
  if (channelCount > most || (shared && channelCount < most))
    throw new Error("Format not supported: Invalid number of channels");
  if (shared && sampleRate !== device.defaultSampleRate)
    throw new Error("Format not supported: Invalid sample rate");
}

/** For each socket, the channel that it plays. */
function socketsOf({ deviceId, channelCount }) {
  const { hostAPIName, maxOutputChannels } = getDevices()[deviceId];
  if (/MME|DirectSound/.test(hostAPIName) && channelCount === 4 && maxOutputChannels === 8)
    return [0, 1, undefined, undefined, 2, 3];
  const sockets = Array.from({ length: channelCount }, (_, channel) => channel);
  const copies = hostAPIName === "ALSA" && channelCount % 2 === 1 && maxOutputChannels % 2 === 0;
  return copies ? [...sockets, channelCount - 1] : sockets;
}

function run(stream, queue, outOptions, inOptions) {
  const frames = outOptions.framesPerBuffer;
  const [outs, ins] = [outOptions.channelCount, inOptions.channelCount];
  const sockets = socketsOf(outOptions);
  let [played, count, sounding] = [new Float32Array(frames * outs), 0, 0];
  const timer = setInterval(() => {
    if (!played) {
      if (queue.bytes.length < 4 * frames * outs) return;
      played = new Float32Array(new Uint8Array(queue.bytes.subarray(0, 4 * frames * outs)).buffer);
      queue.bytes = queue.bytes.subarray(played.byteLength);
    }
    if (count++ === 0 && trouble === "underflow")
      writeSync(1, "AudioIO: portAudio status - output underflow \n");
    const heard = new Float32Array(frames * ins);
    sockets.slice(0, ins).forEach((channel, input) => {
      for (let i = 0; channel !== undefined && i < frames; i++)
        heard[i * ins + input] = played[i * outs + channel];
    });
    const loud = sockets.flatMap((channel, socket) =>
      played.some((value, i) => value !== 0 && i % outs === channel) ? [socket + 1] : [],
    );
    if (loud.length > 0) note({ event: "sound", sockets: loud });
    if ((sounding > 0 || loud.length > 0) && ++sounding === 4) {
      note({ event: "playing" });
      if (trouble === "underflow") writeSync(1, "AudioIO: portAudio status - input overflow \n");
      if (trouble === "hang") hang();
      if (trouble === "crash") {
        writeFileSync("crash.log", "backtrace");
        process.kill(process.pid, "SIGKILL");
      }
    }
    played = undefined;
    const bytes = Buffer.from(heard.buffer);
    for (let at = 0; at < bytes.length; at += 40_099) stream.push(bytes.subarray(at, at + 40_099));
  }, 15);
  stream.quit = async () => (trouble === "hang-on-quit" ? hang() : clearInterval(timer));
}

function AudioIO({ outOptions, inOptions }) {
  if (outOptions.sampleRate !== inOptions.sampleRate)
    throw new Error("Input and Output sample rates must match");
  if (trouble === "busy") throw new Error("Could not open stream: Device unavailable");
  checkFormat(outOptions, "maxOutputChannels");
  checkFormat(inOptions, "maxInputChannels");
  opened = true;
  writeSync(1, "PortAudio V19, from C\n");
  const queue = { bytes: Buffer.alloc(0) };
  const stream = new Duplex({
    read() {},
    write(chunk, _encoding, done) {
      queue.bytes = Buffer.concat([queue.bytes, chunk]);
      setImmediate(done);
    },
  });
  stream.start = () => {
    note({ event: "start", deviceIds: [outOptions.deviceId, inOptions.deviceId] });
    run(stream, queue, outOptions, inOptions);
  };
  return stream;
}

const load = Module._load;
Module._load = function (name, ...rest) {
  // This machine's own PortAudio, and with it its sound cards, stays out of reach.
  if (name === "koffi" || absent.includes(name))
    throw new Error(`Cannot find module '${name}'\nRequire stack:`);
  if (!name.startsWith("naudiodon")) return load.call(this, name, ...rest);
  note({ event: "load", name });
  return { SampleFormatFloat32: 1, getDevices, AudioIO };
};
