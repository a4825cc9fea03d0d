import ts from "typescript";

const { TypeFlags, SymbolFlags } = ts;
const ABSENT = TypeFlags.Null | TypeFlags.Undefined | TypeFlags.Void;
const OTHER_SIDE = { read: "written", written: "read" };

const membersOf = (type) => (type.isUnion() ? type.types : [type]);
const isObject = (type) => (type.flags & (TypeFlags.Object | TypeFlags.Intersection)) !== 0;
const isOptional = (symbol) => (symbol.flags & SymbolFlags.Optional) !== 0;

/**
 * What a program that compiled against the module `before` can trip over in `after`, one line each.
 * Additions pass: exports, keys that the user reads, optional keys that the user writes, and members of unions.
 */
export function typeBreaks(program, before, after) {
  const checker = program.getTypeChecker();
  const show = (type) => checker.typeToString(type);
  const known = { read: new Map(), written: new Map() };

  /** `side` says whether the user reads or writes a value of this type. Lines continue the value's path. */
  function breaks(was, now, side) {
    if (was === now) return [];
    const key = `${was.id} ${now.id}`;
    if (!known[side].has(key)) known[side].set(key, []).set(key, unionBreaks(was, now, side));
    return known[side].get(key);
  }

  function unionBreaks(was, now, side) {
    const [old, present] = [membersOf(was), membersOf(now)];
    const lost = old.flatMap((member) => {
      const candidates = isObject(member) ? present.filter(isObject) : [];
      if (candidates.length > 0) {
        const found = candidates.map((candidate) => objectBreaks(member, candidate, side));
        return found.toSorted((a, b) => a.length - b.length)[0];
      }
      const kept = (side === "read" && member.flags & ABSENT) || checker.isTypeAssignableTo(member, now);
      return kept ? [] : [` can no longer be ${show(member)}`];
    });
    const isFamiliar = (member) =>
      isObject(member)
        ? old.some(isObject)
        : checker.isTypeAssignableTo(member, was) ||
          (member.isLiteral() && old.some((other) => other.flags === member.flags));
    const strange = side === "read" ? present.filter((member) => !isFamiliar(member)) : [];
    return [...lost, ...strange.map((member) => ` can now be ${show(member)}`)];
  }

  function objectBreaks(was, now, side) {
    const builtIn = was.symbol?.declarations?.some((node) =>
      program.isSourceFileDefaultLibrary(node.getSourceFile()),
    );
    if (!builtIn && !checker.isTupleType(was)) {
      return [...callBreaks(was, now, side), ...keyBreaks(was, now, side)];
    }
    const [from, to] = (side === "read" ? [now, was] : [was, now]).map((type) => type.symbol?.name);
    if (from !== to && !(from === "Array" && to === "ReadonlyArray")) return [` is now ${show(now)}`];
    if (!was.typeArguments) return [];
    const [old, present] = [was, now].map((type) => checker.getTypeArguments(type));
    return old.flatMap((type, i) => at("[]", present[i] ? breaks(type, present[i], side) : [" is gone"]));
  }

  function keyBreaks(was, now, side) {
    const changed = checker.getPropertiesOfType(was).flatMap((old) => {
      const present = checker.getPropertyOfType(now, old.name);
      const types = present && [old, present].map((symbol) => checker.getTypeOfSymbol(symbol));
      return old.name === "prototype"
        ? []
        : at(`.${old.name}`, types ? breaks(...types, side) : [" is gone"]);
    });
    const demanded = checker
      .getPropertiesOfType(now)
      .filter((key) => side === "written" && !isOptional(key) && !checker.getPropertyOfType(was, key.name));
    return [...changed, ...demanded.map(({ name }) => `.${name} is new, so it must be optional`)];
  }

  function callBreaks(was, now, side) {
    const signaturesOf = (type) => [...type.getCallSignatures(), ...type.getConstructSignatures()];
    const [old] = signaturesOf(was);
    if (!old) return [];
    const overloads = signaturesOf(now).map((present) => [
      ...old.parameters.flatMap(({ name }, i) => {
        const types =
          present.parameters[i] && [old, present].map((call) => checker.getParameterType(call, i));
        return at(`(${name})`, types ? breaks(...types, OTHER_SIDE[side]) : [" is gone"]);
      }),
      ...(present.minArgumentCount > old.minArgumentCount ? [" needs more arguments"] : []),
      ...at("()", breaks(old.getReturnType(), present.getReturnType(), side)),
    ]);
    return overloads.toSorted((a, b) => a.length - b.length)[0] ?? [" cannot be called"];
  }

  function exportsOf(path) {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)));
    return new Map(
      symbols.map((symbol) => {
        const own = symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
        const isValue = own.flags & SymbolFlags.Value;
        return [symbol.name, isValue ? checker.getTypeOfSymbol(own) : checker.getDeclaredTypeOfSymbol(own)];
      }),
    );
  }

  const present = exportsOf(after);
  const lines = [...exportsOf(before)].flatMap(([name, type]) =>
    at(name, present.has(name) ? breaks(type, present.get(name), "read") : [" is gone"]),
  );
  return [...new Set(lines)];
}

const at = (step, lines) => lines.map((line) => step + line);
