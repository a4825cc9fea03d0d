import { round } from "../dsp/units.js";

const [COMMA, LINE_END, MINUS, POINT, ZERO] = Buffer.from(",\n-.0");
/** Room for any number, and its comma. */
const NUMBER_BYTES = 32;

/** Rows as `csvText` writes them, without a string for each cell. */
export class CsvBytes {
  private bytes = Buffer.alloc(0);
  private length = 0;

  /** Cells that `csvText` has made. */
  quoted(cells: Uint8Array): this {
    const bytes = this.withRoom(cells.length + 1);
    const at = this.length;
    for (let i = 0; i < cells.length; i++) bytes[at + i] = cells[i];
    bytes[at + cells.length] = COMMA;
    this.length += cells.length + 1;
    return this;
  }

  /** Rounded to at most 6 decimals. */
  number(value: number, decimals: number): this {
    const rounded = round(value, decimals);
    let scale = 1;
    for (let k = 0; k < decimals; k++) scale *= 10;
    const scaled = Math.round(Math.abs(rounded) * scale);
    if (!(scaled < 2 ** 31)) return this.quoted(Buffer.from(Number.isFinite(value) ? String(rounded) : ""));

    const bytes = this.withRoom(NUMBER_BYTES);
    let digits = scaled | 0;
    for (; decimals > 0 && digits % 10 === 0; decimals--) digits = (digits / 10) | 0;
    if (rounded < 0) bytes[this.length++] = MINUS;
    let count = 1;
    for (let rest = digits; rest >= 10 || count <= decimals; count++) rest = (rest / 10) | 0;
    let at = this.length + count + Math.sign(decimals);
    this.length = at + 1;
    bytes[at] = COMMA;
    for (let k = 1; k <= count; k++, digits = (digits / 10) | 0) {
      bytes[--at] = ZERO + (digits % 10);
      if (k === decimals) bytes[--at] = POINT;
    }
    return this;
  }

  endRow(): void {
    this.bytes[this.length - 1] = LINE_END;
  }

  /** The rows since the last call, lent until the next cell. */
  take(): Uint8Array {
    const rows = this.bytes.subarray(0, this.length);
    this.length = 0;
    return rows;
  }

  private withRoom(count: number): Buffer {
    const wanted = this.length + count;
    if (wanted > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * wanted);
    return this.bytes;
  }
}
