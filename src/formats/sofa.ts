// SOFA (AES69): the impulse responses of a head, in an HDF5 file.
import { spawnSync } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { deserialize } from "node:v8";
import { cross, dot, lengthOf, unitVector, type Vector } from "../ambisonics/geometry.js";
import { energy } from "../dsp/statistics.js";
import { InputError } from "../errors.js";
import { errorCodeOf, withFileErrors } from "../io/file-error.js";
import { packagePath } from "../package.js";
import { quoted } from "../text/quote.js";
import type { SofaContent } from "./sofa-reader.js";

export interface HeadResponses {
  sampleRate: number;
  sources: {
    /** In metres, as the listener sees it. */
    position: Vector;
    /** In the file's order, which should be left, then right. */
    ears: { samples: Float32Array; delayFrames: number }[];
  }[];
  /** Whether the file places its first receiver on the right. */
  rightFirst: boolean;
}

const MOST_MEGABYTES = 512;
const MOST_SAMPLES = 2 ** 25;
const MOST_SECONDS = 120;
/** netCDF fills what was never written with 1e37. */
const MOST_ENERGY = 1e30;
const VARIABLES =
  "Data.IR Data.SamplingRate Data.Delay SourcePosition ReceiverPosition ListenerPosition ListenerView ListenerUp";
const AGAIN = "Download or export it again.";
const SMALLER = "Use a set with fewer directions or shorter responses.";

export const sofaError = (path: string, problem: string): InputError =>
  new InputError("bad-file", `The SOFA file ${path} ${problem}`);

function contentOf(path: string): SofaContent {
  const stats = withFileErrors(`read the SOFA file ${path}`, () => {
    accessSync(path, constants.R_OK);
    return statSync(path);
  });
  if (!stats.isFile()) throw sofaError(path, "is not a file. Check the path.");
  if (stats.size > MOST_MEGABYTES * 2 ** 20)
    throw sofaError(path, `is larger than the limit of ${MOST_MEGABYTES} MB. ${SMALLER}`);
  const { status, stdout, stderr, error } = spawnSync(
    process.execPath,
    [packagePath("dist", "formats", "sofa-reader.js"), path, `${MOST_SAMPLES}`, ...VARIABLES.split(" ")],
    { maxBuffer: 8 * MOST_SAMPLES, timeout: 1000 * MOST_SECONDS },
  );
  if (status === 0 && !error) return deserialize(stdout) as SofaContent;
  if (errorCodeOf(error) === "ETIMEDOUT")
    throw sofaError(path, `was not read within ${MOST_SECONDS} s, so it may be damaged. ${AGAIN}`);
  if (String(stderr).includes("MODULE_NOT_FOUND"))
    throw sofaError(path, "cannot be read without the h5wasm package. Install ambirig again.");
  throw sofaError(path, `is damaged, cut short, or not in the HDF5 format that SOFA uses. ${AGAIN}`);
}

const scaled = (v: Vector, by: number): Vector => [v[0] * by, v[1] * by, v[2] * by];
const normalised = (v: Vector): Vector => scaled(v, 1 / lengthOf(v));

export function readSofa(path: string): HeadResponses {
  const { conventions, dataType, variables } = contentOf(path);
  const refuse = (problem: string): never => {
    throw sofaError(path, problem);
  };
  if (conventions !== "SOFA") refuse("is an HDF5 file, but does not say that it is SOFA. Check the path.");
  if (dataType !== "FIR")
    refuse(
      `holds data of type ${quoted(dataType)}, not impulse responses (FIR). Convert it to SimpleFreeFieldHRIR.`,
    );
  const shape = variables["Data.IR"]?.shape ?? refuse(`has no Data.IR. ${AGAIN}`);
  const [count, receivers, length] = shape;
  if (shape.length !== 3 || receivers !== 2 || count * length === 0)
    refuse(
      `has responses of shape ${shape.join(" × ")}, not directions × 2 ears × samples. Use the file of a head.`,
    );
  if (2 * count * length > MOST_SAMPLES)
    refuse(`holds ${2 * count * length} samples, and the limit is ${MOST_SAMPLES}. ${SMALLER}`);

  /** A variable has one row for all measurements, or one for each. */
  function rowsOf(name: string, width: number, usual?: number[]): (m: number) => Float32Array {
    const values = variables[name] ? variables[name].values : usual && Float32Array.from(usual);
    if (!values || (values.length !== count * width && (values.length !== width || name === "Data.IR")))
      return refuse(`has no ${name} that fits its ${count} measurements. ${AGAIN}`);
    if (!(energy(values) < MOST_ENERGY))
      refuse(`has values in ${name} that are missing or not numbers. ${AGAIN}`);
    return (m) => (values.length === width ? values : values.subarray(m * width, (m + 1) * width));
  }

  function vectorsOf(name: string, usualType: string, usual?: Vector): (m: number) => Vector {
    const rows = rowsOf(name, 3, usual);
    const type = variables[name] ? variables[name].type.toLowerCase() || usualType : "cartesian";
    if (type === "cartesian") return (m) => [...rows(m)] as Vector;
    if (type !== "spherical")
      refuse(`gives ${name} as ${quoted(type)}, not cartesian or spherical. ${AGAIN}`);
    // Some files give a direction with no distance.
    return (m) => scaled(unitVector({ azimuthDeg: rows(m)[0], elevationDeg: rows(m)[1] }), rows(m)[2] || 1);
  }

  const rates = rowsOf("Data.SamplingRate", 1);
  const samples = rowsOf("Data.IR", 2 * length);
  const delays = rowsOf("Data.Delay", 2, [0, 0]);
  const source = vectorsOf("SourcePosition", "spherical");
  const listener = vectorsOf("ListenerPosition", "cartesian", [0, 0, 0]);
  const view = vectorsOf("ListenerView", "cartesian", [1, 0, 0]);
  // ListenerUp takes its type from ListenerView, but files often leave it at (0, 0, 1) whatever that is.
  const upIsPlain = variables.ListenerUp?.values?.slice(0, 3).join() === "0,0,1";
  const up = vectorsOf("ListenerUp", (!upIsPlain && variables.ListenerView?.type) || "cartesian", [0, 0, 1]);

  const sources = Array.from({ length: count }, (_, m) => {
    const front = normalised(view(m));
    const left = normalised(cross(up(m), front));
    const offset = source(m).map((value, axis) => value - listener(m)[axis]) as Vector;
    const position = [front, left, cross(front, left)].map((axis) => dot(axis, offset)) as Vector;
    if (!(lengthOf(position) > 0))
      refuse(`gives measurement ${m + 1} no direction from the listener. ${AGAIN}`);
    if (rates(m)[0] !== rates(0)[0]) refuse("has more than one sample rate. Export it at one.");
    const ears = [0, 1].map((ear) => ({
      samples: samples(m).subarray(ear * length, (ear + 1) * length),
      delayFrames: delays(m)[ear],
    }));
    return { position, ears };
  });
  const { values: places = [], type: placeType = "" } = variables.ReceiverPosition ?? {};
  const firstSide =
    placeType === "spherical"
      ? unitVector({ azimuthDeg: places[0], elevationDeg: 0 })[1]
      : places[places.length / 6];
  return { sampleRate: rates(0)[0], sources, rightFirst: firstSide < 0 };
}
