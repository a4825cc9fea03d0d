import {
  isAlias,
  isMap,
  isScalar,
  isSeq,
  type Pair,
  type ParsedNode,
  parseDocument,
  type YAMLError,
} from "yaml";
import { strictJson } from "../../text/json.js";
import { quoted } from "../../text/quote.js";
import { type KeyPath, RigProblem, shown } from "./problem.js";

/** YAML with aliases and merges resolved, and every value still the text that was typed. */
export type Tree = TextNode | ListNode | MapNode;

export interface TextNode {
  type: "text";
  offset: number;
  text: string;
  /** Nothing, `~` or `null`, without quotes. */
  isNull: boolean;
}

export interface ListNode {
  type: "list";
  offset: number;
  items: Tree[];
}

export interface MapNode {
  type: "map";
  offset: number;
  entries: Entry[];
}

export interface Entry {
  key: string;
  offset: number;
  value: Tree;
  /** It came through `<<`, so it gives way to an earlier entry of the same key. */
  merged?: boolean;
}

type ParsedPair = Pair<ParsedNode | null, ParsedNode | null>;

const MAX_VALUES = 100_000;
const MAX_DEPTH = 32;

const QUOTING = "Put text that holds : # [ ] { } or a comma in quotes.";

const SYNTAX_FIXES: Partial<Record<YAMLError["code"], string>> = {
  TAB_AS_INDENT: "It is indented with a tab, which YAML forbids. Indent with spaces.",
  BAD_DQ_ESCAPE: "A backslash between double quotes starts an escape. Use single quotes, or forward slashes.",
  MULTIPLE_DOCS: "A second document starts here, but a file holds one rig. Remove the --- line.",
  RESOURCE_EXHAUSTION: "It is nested too deeply for a rig. Check that it is the right file.",
};

export function parseYaml(typed: string): Tree {
  // YAML would take the comments of a JSON file for parts of its keys and values.
  const json = strictJson(typed);
  const text = /^\s*\{\s*"/.test(json) ? json : typed;
  // Text copied from a web page is often spaced with no-break spaces. Offsets stay the same.
  const spaced = text.replace(/(?:^|(?<=[:,{[-]))[ \u00A0]+/gm, (spaces) => " ".repeat(spaces.length));
  // The failsafe schema leaves every value as text, so that a speaker may be called 01 or no.
  const document = parseDocument(spaced, { schema: "failsafe", uniqueKeys: false, prettyErrors: false });
  const [error] = document.errors;
  if (error) {
    const general = `This is not valid YAML: ${shown(error.message)}. Check the indentation and brackets up to here. ${QUOTING}`;
    throw new RigProblem([], SYNTAX_FIXES[error.code] ?? general, error.pos[0]);
  }
  return new TreeBuilder(spaced).build(document.contents, [], 0);
}

class TreeBuilder {
  /** An alias shares its anchor's tree, but counts as all the values in it. */
  private readonly anchors = new Map<string, { tree: Tree; valueCount: number }>();
  private valueCount = 0;

  constructor(private readonly text: string) {}

  build(node: ParsedNode | null, path: KeyPath, parentOffset: number): Tree {
    const offset = node?.range[0] ?? parentOffset;
    if (path.length > MAX_DEPTH) throw new RigProblem([], SYNTAX_FIXES.RESOURCE_EXHAUSTION!, offset);
    if (isAlias(node)) {
      const anchor = this.anchors.get(node.source);
      if (!anchor) {
        throw new RigProblem(
          path,
          `No anchor &${shown(node.source)} is complete before here. Put text that starts with * in quotes.`,
          offset,
        );
      }
      this.count(anchor.valueCount, path, offset);
      return anchor.tree;
    }
    const countBefore = this.valueCount;
    this.count(1, path, offset);
    const tree = this.convert(node, path, offset);
    if (node?.anchor) this.anchors.set(node.anchor, { tree, valueCount: this.valueCount - countBefore });
    return tree;
  }

  private count(values: number, path: KeyPath, offset: number): void {
    this.valueCount += values;
    if (this.valueCount <= MAX_VALUES) return;
    const message = `With its aliases expanded, the file has more than the limit of ${MAX_VALUES} values. Write the rig out plainly.`;
    throw new RigProblem(path, message, offset);
  }

  private convert(node: ParsedNode | null, path: KeyPath, offset: number): Tree {
    if (isSeq<ParsedNode>(node)) {
      this.refuseSplitDecimals(node.items, path);
      return {
        type: "list",
        offset,
        items: node.items.map((item, i) => this.build(item, [...path, i], offset)),
      };
    }
    if (isMap<ParsedNode | null, ParsedNode | null>(node)) {
      // Without quotes, a command's {in} and {out} parse as maps.
      const typed = this.text.slice(offset, node.range?.[1]);
      if (/^\{(in|out)\}$/i.test(typed)) return { type: "text", offset, text: typed, isNull: false };
      return { type: "map", offset, entries: this.entries(node.items, path, offset) };
    }
    if (!isScalar(node)) return { type: "text", offset, text: "", isNull: true };
    const text = node.source;
    this.count(extraValuesIn(text), path, offset);
    return { type: "text", offset, text, isNull: node.type === "PLAIN" && /^(|~|null)$/i.test(text) };
  }

  private entries(pairs: ParsedPair[], path: KeyPath, mapOffset: number): Entry[] {
    const own: Entry[] = [];
    const merged: Entry[][] = [];
    pairs.forEach((pair, i) => {
      const offset = pair.key?.range[0] ?? mapOffset;
      if (!isScalar(pair.key)) throw new RigProblem(path, `A key must be a plain word. ${QUOTING}`, offset);
      const key = pair.key.source.trim();
      this.count(extraValuesIn(key), path, offset);
      const previous = own.at(-1);
      // Between braces, `distance: 2,5` parses as `distance: 2` and a key `5` with no value.
      if (
        pair.value === null &&
        previous?.value.type === "text" &&
        this.commaJoins(pairs[i - 1].value, pair.key)
      ) {
        previous.value = { ...previous.value, text: `${previous.value.text},${key}` };
        return;
      }
      if (pair.value === null) throw new RigProblem(path, missingColon(key), offset);
      const value = this.build(pair.value, [...path, key], offset);
      if (key === "<<") merged.push(mergedEntries(value, path, offset));
      else own.push({ key, offset, value });
    });
    return [...own, ...merged.flat()];
  }

  /** Whether only a comma stands between the last digit of one plain value and the first of the next. */
  private commaJoins(before: ParsedNode | null, after: ParsedNode): boolean {
    if (!isScalar(before) || !isScalar(after)) return false;
    return /^\d,\d$/.test(this.text.slice(before.range[1] - 1, after.range[0] + 1));
  }

  /** `[62,5, 125]` is two numbers to its author and three to YAML. */
  private refuseSplitDecimals(items: ParsedNode[], path: KeyPath): void {
    if (!items.every((item) => isScalar(item) && /^-?\d+$/.test(item.source))) return;
    const joined = items.slice(1).map((item, i) => this.commaJoins(items[i], item));
    if (!joined.includes(true) || !joined.includes(false) || !/Hz$/i.test(String(path.at(-1)))) return;
    const message =
      "A comma here may be a decimal comma. Write decimals with a point, and a space after each comma.";
    throw new RigProblem(path, message, items[joined.indexOf(true)].range[0]);
  }
}

/** Long text counts as many values, or aliases of it would be a bomb too. */
const extraValuesIn = (text: string): number => Math.floor(text.length / 100);

function missingColon(key: string): string {
  if (key.includes(":")) return `${quoted(key)} needs a space after the colon.`;
  if (/^\d/.test(key))
    return `${quoted(key)} has no key. If it follows a decimal comma, write a point instead.`;
  return `${quoted(key)} has no value. Write it as key: value. ${QUOTING}`;
}

function mergedEntries(value: Tree, path: KeyPath, offset: number): Entry[] {
  return (value.type === "list" ? value.items : [value]).flatMap((source) => {
    if (source.type !== "map")
      throw new RigProblem(path, "<< takes keys with values, as in <<: *common.", offset);
    return source.entries.map((entry) => ({ ...entry, merged: true }));
  });
}
