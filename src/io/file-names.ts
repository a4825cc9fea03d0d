const WINDOWS_DEVICE = /^(con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³])(?=\.|$)/i;

/** At 4 bytes a character, two such names and an extension fit in the 255 bytes of a file name. */
const MAX_NAME_CHARACTERS = 28;

/** One path segment, without an extension, that is safe on any system and needs no quotes in a shell. */
export function safeFileName(name: string): string {
  const plain = name.normalize("NFC").replace(/[^\p{L}\p{M}\p{N}_.+-]+/gu, "-");
  const maxCharacters = /^[ -~]*$/.test(plain) ? 4 * MAX_NAME_CHARACTERS : MAX_NAME_CHARACTERS;
  const cut = [...plain.replace(/^[.-]+/, "")].slice(0, maxCharacters).join("");
  return cut.replace(/[.-]+$/, "").replace(WINDOWS_DEVICE, "$&_") || "unnamed";
}

/** `safeFileName` of each, numbered where they would collide on a disk that ignores letter case. */
export function uniqueFileNames(names: readonly string[]): string[] {
  const fold = (name: string): string => name.toLowerCase().toUpperCase().normalize("NFC");
  const safeNames = names.map(safeFileName);
  const natural = new Set(safeNames.map(fold));
  const taken = new Set<string>();
  return safeNames.map((safe) => {
    let unique = safe;
    for (let n = 2; taken.has(fold(unique)) || (unique !== safe && natural.has(fold(unique))); n++) {
      unique = `${safe}-${n}`;
    }
    taken.add(fold(unique));
    return unique;
  });
}
