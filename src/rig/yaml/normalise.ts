import * as z from "zod";
import { quoted } from "../../text/quote.js";
import { findWord, fold, type KeyPath, RigProblem, suggestion } from "./problem.js";
import { readBoolean, readChoice, readNumber } from "./typed-values.js";
import type { Entry, MapNode, Tree } from "./yaml-tree.js";

type Schema = z.core.$ZodType;

/**
 * Turns what was typed into the data that `schema` expects: keys and choices in the schema's letter case,
 * and numbers and booleans where it wants them. A value of the wrong shape is left for zod to refuse.
 */
export function normalise(tree: Tree, schema: Schema, path: KeyPath = []): unknown {
  const inner = unwrap(schema);
  if (tree.type === "text" && tree.isNull && isLeftOut(tree.text, schema)) return undefined;
  if (inner instanceof z.ZodDiscriminatedUnion) {
    return tree.type === "map" ? readObject(tree, variantOf(tree, inner, path), path, inner) : outline(tree);
  }
  if (inner instanceof z.ZodUnion) {
    const option = inner.options.find((candidate) => shapeOf(candidate) === tree.type);
    return option ? normalise(tree, option, path) : outline(tree);
  }
  if (tree.type === "text") return readText(tree.text, inner, path);
  if (tree.type === "list" && inner instanceof z.ZodArray) {
    return tree.items.map((item, i) => normalise(item, inner.element, [...path, i]));
  }
  if (tree.type === "map" && inner instanceof z.ZodObject) return readObject(tree, inner, path);
  if (tree.type === "map" && inner instanceof z.ZodRecord) {
    const values = distinctEntries(tree, path).map(({ key, value }) => [
      key,
      normalise(value, inner.valueType, [...path, key]),
    ]);
    return Object.fromEntries(values);
  }
  return outline(tree);
}

export const entryOf = (map: MapNode, key: string): Entry | undefined =>
  map.entries.find((entry) => fold(entry.key) === fold(key));

function unwrap(schema: Schema): Schema {
  const isWrapper =
    schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault;
  return isWrapper ? unwrap(schema.unwrap()) : schema;
}

function shapeOf(schema: Schema): Tree["type"] {
  if (schema instanceof z.ZodArray) return "list";
  return schema instanceof z.ZodObject || schema instanceof z.ZodRecord ? "map" : "text";
}

/** `null` leaves out an optional key. So does a blank, except where a number or a choice was forgotten. */
function isLeftOut(text: string, schema: Schema): boolean {
  const inner = unwrap(schema);
  return inner !== schema && (text !== "" || shapeOf(inner) !== "text" || inner instanceof z.ZodString);
}

/** Enough of a misplaced value to say what it is. */
const outline = (tree: Tree): unknown => (tree.type === "text" ? tree.text : tree.type === "list" ? [] : {});

function choicesOf(schema: Schema): unknown[] | undefined {
  if (schema instanceof z.ZodEnum) return schema.options;
  return schema instanceof z.ZodLiteral ? [...schema.values] : undefined;
}

function readText(text: string, schema: Schema, path: KeyPath): unknown {
  if (schema instanceof z.ZodNumber) return readNumber(text, path);
  if (schema instanceof z.ZodBoolean) return readBoolean(text, path);
  const choices = choicesOf(schema);
  return choices ? readChoice(text, choices, path) : text;
}

function distinctEntries(map: MapNode, path: KeyPath): Entry[] {
  const entries = new Map<string, Entry>();
  for (const entry of map.entries) {
    // zod would drop it from a record without a word.
    if (entry.key === "__proto__") throw new RigProblem([...path, entry.key], "It is no key. Remove it.");
    if (!entries.has(fold(entry.key))) entries.set(fold(entry.key), entry);
    else if (!entry.merged)
      throw new RigProblem([...path, entry.key], "It is given twice. Keep one.", entry.offset);
  }
  return [...entries.values()];
}

const shapeKeys = (object: z.ZodObject): string[] => Object.keys(object.shape);
const field = (object: z.ZodObject, key: string): Schema => object.shape[key] as Schema;
const variantsOf = (union: z.ZodDiscriminatedUnion): z.ZodObject[] => union.options as z.ZodObject[];

const tagOf = (variant: z.ZodObject, union: z.ZodDiscriminatedUnion): string =>
  String(choicesOf(unwrap(field(variant, union.def.discriminator)))?.[0]);

function variantOf(map: MapNode, union: z.ZodDiscriminatedUnion, path: KeyPath): z.ZodObject {
  const { discriminator } = union.def;
  const variants = variantsOf(union);
  const tags = variants.map((variant) => tagOf(variant, union));
  const tag = entryOf(map, discriminator)?.value;
  if (tag?.type === "text")
    return variants[tags.indexOf(String(readChoice(tag.text, tags, [...path, discriminator])))];
  const byDefault = variants.find((variant) => field(variant, discriminator) instanceof z.ZodOptional);
  if (byDefault) return byDefault;
  const allKeys = [...new Set(variants.flatMap(shapeKeys))];
  const stray = map.entries.find(({ key }) => !findWord(key, allKeys));
  if (stray) throw unknownKey(stray, allKeys, path);
  throw new RigProblem([...path, discriminator], `It is missing. ${suggestion("", tags)}`);
}

function readObject(
  map: MapNode,
  object: z.ZodObject,
  path: KeyPath,
  union?: z.ZodDiscriminatedUnion,
): unknown {
  const keys = shapeKeys(object);
  const data: Record<string, unknown> = {};
  for (const entry of distinctEntries(map, path)) {
    const key = findWord(entry.key, keys);
    if (!key) throw (union && keyOfOtherVariant(entry, object, union, path)) ?? unknownKey(entry, keys, path);
    const value = normalise(entry.value, field(object, key), [...path, key]);
    if (value !== undefined) data[key] = value;
  }
  return data;
}

function unknownKey({ key, offset }: Entry, keys: string[], path: KeyPath): RigProblem {
  return new RigProblem(path, `There is no key ${quoted(key)}. ${suggestion(key, keys)}`, offset);
}

function keyOfOtherVariant(
  { key, offset }: Entry,
  variant: z.ZodObject,
  union: z.ZodDiscriminatedUnion,
  path: KeyPath,
): RigProblem | undefined {
  const other = variantsOf(union).find((candidate) => findWord(key, shapeKeys(candidate)));
  if (!other) return undefined;
  const { discriminator } = union.def;
  const message = `It belongs to ${discriminator}: ${tagOf(other, union)}, not ${tagOf(variant, union)}. Remove it, or set ${discriminator}.`;
  return new RigProblem([...path, key], message, offset);
}
