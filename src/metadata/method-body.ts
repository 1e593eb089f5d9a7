// Method bodies for a new assembly (ECMA-335 II.25.4), with as much of partition III as we emit.
import { ByteWriter } from "../base/byte-writer.js";
import type { Token } from "./tokens.js";

// biome-ignore format: one a line would hide what follows
const PLAIN = {
  ldnull: [0x14], pop: [0x26], ret: [0x2a], add: [0x58], endfinally: [0xdc],
  "tail.": [0xfe, 0x14],
} as const;

// biome-ignore format: as above
const WITH_WORD = {
  "ldc.i4": 0x20, call: 0x28, callvirt: 0x6f, ldstr: 0x72, newobj: 0x73, castclass: 0x74, ldfld: 0x7b, ldflda: 0x7c,
  stfld: 0x7d,
} as const;

/** The short form, where one exists for the first four, and then the second byte of the long form. */
const WITH_VARIABLE = { ldarg: [0x02, 0x09], ldloc: [0x06, 0x0c], stloc: [0x0a, 0x0e], ldloca: [0, 0x0d] } as const;
const BRANCHES = { br: 0x38, brfalse: 0x39, brtrue: 0x3a, bge: 0x3c, leave: 0xdd } as const;

const TINY = { format: 0x2, maxSize: 63, maxStack: 8 } as const;
const FAT = { format: 0x3003, moreSections: 0x8, initLocals: 0x10, handlerSection: 0x41, clauseSize: 24 } as const;
const FINALLY = 0x2;

export class MethodBody {
  readonly #code = new ByteWriter();
  readonly #labels = new Map<string, number>();
  readonly #branches: { label: string; end: number }[] = [];
  readonly #clauses: number[][] = [];

  op(...names: (keyof typeof PLAIN)[]): this {
    for (const name of names) this.#code.bytes(PLAIN[name]);
    return this;
  }

  /** The operand is a token or a number. */
  with(name: keyof typeof WITH_WORD, operand: number): this {
    this.#code.u8(WITH_WORD[name]).u32(operand);
    return this;
  }

  variable(name: keyof typeof WITH_VARIABLE, index: number): this {
    const [short, long] = WITH_VARIABLE[name];
    if (short && index < 4) this.#code.u8(short + index);
    else this.#code.u8(0xfe, long).u16(index);
    return this;
  }

  branch(name: keyof typeof BRANCHES, label: string): this {
    this.#branches.push({ label, end: this.#code.u8(BRANCHES[name]).u32(0).size });
    return this;
  }

  label(name: string): this {
    this.#labels.set(name, this.#code.size);
    return this;
  }

  /** A `finally`, or with `caught` a `catch`. Each part must end by leaving. */
  guard(tried: () => void, handler: () => void, caught?: number): this {
    const start = this.#code.size;
    tried();
    const middle = this.#code.size;
    handler();
    this.#clauses.push([caught ? 0 : FINALLY, start, middle - start, middle, this.#code.size - middle, caught ?? 0]);
    return this;
  }

  encode(maxStack: number, locals?: Token<"StandAloneSig">): Uint8Array {
    for (const { label, end } of this.#branches) {
      const target = this.#labels.get(label);
      if (target === undefined) throw new Error(`There is no label "${label}".`);
      this.#code.setU32(end - 4, target - end);
    }
    const [code, clauses, body] = [this.#code.written(), this.#clauses, new ByteWriter()];
    if (code.length <= TINY.maxSize && maxStack <= TINY.maxStack && !locals && clauses.length === 0)
      return body
        .u8(TINY.format | (code.length << 2))
        .bytes(code)
        .written();

    const flags = FAT.format | (locals ? FAT.initLocals : 0) | (clauses.length > 0 ? FAT.moreSections : 0);
    body
      .u16(flags, maxStack)
      .u32(code.length, locals ?? 0)
      .bytes(code);
    if (clauses.length > 0)
      body.align(4).u32(FAT.handlerSection | ((4 + FAT.clauseSize * clauses.length) << 8), ...clauses.flat());
    return body.written();
  }
}
