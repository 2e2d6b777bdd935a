// Z3's build makes every C++ call that may throw go out through JavaScript and back, which takes a third of its time.
// These trampolines do the same in WebAssembly. They are assembled here, since they depend on the build's signatures.

/** The parts of WebAssembly that are used here. Node's type declarations leave it out. */
declare const WebAssembly: {
  Module: new (binary: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Exports };
};

export type Exports = Record<string, (...args: number[]) => number>;
type Bytes = (number | Bytes)[];

const VALUE_TYPES: Readonly<Record<string, number>> = { i: 0x7f, j: 0x7e, f: 0x7d, d: 0x7c };
const ZEROS: Readonly<Record<string, Bytes>> = {
  v: [],
  i: [0x41, 0],
  j: [0x42, 0],
  f: [0x43, Array(4).fill(0)],
  d: [0x44, Array(8).fill(0)],
};
const OP = {
  if: 4,
  try: 6,
  rethrow: 9,
  end: 11,
  call: 16,
  callIndirect: 17,
  catchAll: 25,
  get: 32,
  set: 33,
  const: 65,
};
const SECTION = { types: 1, imports: 2, functions: 3, tables: 4, exports: 7, code: 10 };
const [FUNCTION, TABLE, FUNCTION_TYPE, FUNCTION_REFERENCE, NO_RESULT] = [0, 1, 0x60, 0x70, 0x40];
const THROWERS = ['__cxa_throw', '__cxa_rethrow', '__resumeException'];

/** In groups of seven bits. A spare group keeps it positive where it is read as signed. */
function number(value: number): number[] {
  return value < 64 ? [value] : [128 + (value % 128), ...number(value >> 7)];
}

function flat(bytes: Bytes): number[] {
  return (bytes as unknown[]).flat(Number.POSITIVE_INFINITY) as number[];
}

function sized(bytes: Bytes): Bytes {
  return [number(flat(bytes).length), bytes];
}

function list(items: Bytes): Bytes {
  return [number(items.length), items];
}

function name(text: string): Bytes {
  return list([...text].map((letter) => letter.charCodeAt(0)));
}

/** A signature is a letter for the result, and one for each parameter. */
function typeOf([result, ...parameters]: string): Bytes {
  return [
    FUNCTION_TYPE,
    list(parameters.map((each) => VALUE_TYPES[each])),
    list(result === 'v' ? [] : [VALUE_TYPES[result]]),
  ];
}

function instance(sections: Partial<Record<keyof typeof SECTION, Bytes>>, imports: object): Exports {
  const body = Object.entries(SECTION).map(([kind, id]) => [
    id,
    sized(list(sections[kind as keyof typeof SECTION] ?? [])),
  ]);
  const binary = new Uint8Array(flat([0, name('asm').slice(1), 1, 0, 0, 0, body]));
  return new WebAssembly.Instance(new WebAssembly.Module(binary), { z3: imports }).exports;
}

function locals(from: number, to: number): Bytes {
  return Array.from({ length: to - from }, (_, at) => [OP.get, number(from + at)]);
}

/**
 * Replaces the `invoke_…` functions among Z3's imports. They need Z3's own table, so they can only pass their calls on
 * until the function that this returns is given Z3's exports.
 */
export function installTrampolines(imports: Exports): (z3: Exports) => void {
  const names = Object.keys(imports).filter((key) => /^invoke_[vijfd][ijfd]*$/.test(key));
  const signatures = names.map((key) => key.slice('invoke_'.length));
  // Each trampoline takes the callee's place in the table, and then its arguments.
  const types = signatures.map((signature) => typeOf(`${signature[0]}i${signature.slice(1)}`));
  const functions = names.map((_, at) => number(at));
  const exported = (first: number): Bytes => names.map((key, at) => [name(key), FUNCTION, number(first + at)]);

  const { table, ...fronts } = instance(
    {
      types,
      functions,
      tables: [[FUNCTION_REFERENCE, 0, number(names.length)]],
      exports: [...exported(0), [name('table'), TABLE, 0]],
      code: signatures.map(({ length }, at) =>
        sized([0, locals(0, length), OP.const, number(at), OP.callIndirect, number(at), 0, OP.end]),
      ),
    },
    {},
  );
  Object.assign(imports, fronts);

  // Anything else that is thrown, such as an abort, must go on up to JavaScript.
  let isFromCpp = false;
  for (const key of THROWERS) {
    const thrower = imports[key];
    imports[key] = (...args) => {
      isFromCpp = true;
      return thrower(...args);
    };
  }

  return (z3) => {
    const mustRethrow = (stack: number): boolean => {
      z3._emscripten_stack_restore(stack);
      if (!isFromCpp) return true;
      isFromCpp = false;
      z3.setThrew(1, 0);
      return false;
    };
    const count = names.length;
    const code = signatures.map(({ length: stack, 0: result }, at) => {
      const call = [locals(1, stack), OP.get, 0, OP.callIndirect, number(count + at), 0];
      const recover = [OP.get, number(stack), OP.call, 1, OP.if, NO_RESULT, OP.rethrow, 1, OP.end, ZEROS[result]];
      const guarded = [OP.try, VALUE_TYPES[result] ?? NO_RESULT, call, OP.catchAll, recover, OP.end];
      return sized([list([[1, VALUE_TYPES.i]]), OP.call, 0, OP.set, number(stack), guarded, OP.end]);
    });
    const backs = instance(
      {
        types: [...types, ...signatures.map(typeOf), typeOf('i'), typeOf('ii')],
        imports: [
          [name('z3'), name('stack'), FUNCTION, number(2 * count)],
          [name('z3'), name('mustRethrow'), FUNCTION, number(2 * count + 1)],
          [name('z3'), name('table'), TABLE, FUNCTION_REFERENCE, 0, 0],
        ],
        functions,
        exports: exported(2),
        code,
      },
      { stack: z3.emscripten_stack_get_current, mustRethrow, table: z3.__indirect_function_table },
    );
    for (const [at, key] of names.entries()) (table as unknown as Map<number, unknown>).set(at, backs[key]);
  };
}
