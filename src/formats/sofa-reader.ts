// A program of its own, which sofa.ts runs: the HDF5 library starts asynchronously, and a damaged file may
// crash it or keep it busy for ever. It writes a serialised SofaContent.
import { serialize } from "node:v8";
import h5wasm, { Dataset } from "h5wasm/node";

export interface Variable {
  shape: number[];
  /** Absent where there are too many. */
  values?: Float32Array;
  /** Of coordinates: cartesian or spherical. */
  type: string;
}

export interface SofaContent {
  conventions: string;
  dataType: string;
  variables: Record<string, Variable | undefined>;
}

const [path, mostValues, ...names] = process.argv.slice(2);
// By default a chunk that cannot be read gives whatever was in memory.
(await h5wasm.ready).activate_throwing_error_handler();
const file = new h5wasm.File(path, "r");

function textOf({ attrs }: Pick<Dataset, "attrs">, name: string): string {
  const value: unknown = [attrs[name]?.value].flat()[0];
  return typeof value === "string" ? value.trim() : "";
}

function variableOf(name: string): Variable | undefined {
  const dataset = file.keys().includes(name) ? file.get(name) : undefined;
  if (!(dataset instanceof Dataset) || !dataset.shape) return undefined;
  const variable = { shape: dataset.shape, type: textOf(dataset, "Type") };
  if (variable.shape.reduce((a, b) => a * b, 1) > Number(mostValues)) return variable;
  const { value } = dataset;
  const numbers = value instanceof Float64Array || value instanceof Float32Array;
  return {
    ...variable,
    values: numbers
      ? new Float32Array(value)
      : Float32Array.from(ArrayBuffer.isView(value) ? (value as Int32Array) : [value], Number),
  };
}

const content: SofaContent = {
  conventions: textOf(file, "Conventions"),
  dataType: textOf(file, "DataType"),
  variables: Object.fromEntries(names.map((name) => [name, variableOf(name)])),
};
process.stdout.write(serialize(content));
