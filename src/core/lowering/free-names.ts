// The names that a procedure or a `mu` uses without declaring them. Its callers decide what those mean.
import { type Command, type Expression, type ProcedureDeclaration, subexpressions } from '../../syntax/gcl/tree';

export class FreeNames {
  private readonly free: ReadonlyMap<string, Set<string>>;

  constructor(private readonly procedures: ReadonlyMap<string, ProcedureDeclaration>) {
    this.free = new Map([...procedures.keys()].map((name) => [name, new Set<string>()]));
    for (let grown = true; grown; ) {
      grown = false;
      for (const [name, { parameters, results, pre, post, bound, body }] of procedures) {
        const known = this.free.get(name) as Set<string>;
        const before = known.size;
        const own = [...parameters, ...(results?.names ?? [])].map((each) => each.name.text);
        const used = [...inExpressions([...pre, ...post, ...(bound?.parts ?? [])]), ...this.inCommand(body)];
        for (const each of used) if (!own.includes(each)) known.add(each);
        grown ||= known.size > before;
      }
    }
  }

  /** Those of its callees too. */
  ofProcedure(name: string): string[] {
    return [...(this.free.get(name) ?? [])];
  }

  /** A value that is assigned or returned may be a call of a procedure that has results. */
  private inValues(values: readonly (Expression | undefined)[]): string[] {
    const [only] = values;
    const called =
      only?.kind === 'call' && this.procedures.get(only.name.text)?.results ? this.ofProcedure(only.name.text) : [];
    return [...inExpressions(values), ...called];
  }

  readonly inCommand = (command: Command): string[] => {
    switch (command.kind) {
      case 'skip':
      case 'abort':
        return [];
      case 'assign':
        return [
          ...command.targets.flatMap(({ name, indices }) => [name.text, ...inExpressions(indices)]),
          ...this.inValues(command.values),
        ];
      case 'return':
        return this.inValues(command.values);
      case 'sequence':
      case 'choice':
        return command.parts.flatMap(this.inCommand);
      case 'if':
      case 'do': {
        const arms = command.arms.flatMap(({ guard, body }) => [...inExpressions([guard]), ...this.inCommand(body)]);
        if (command.kind === 'if') return [...arms, ...(command.otherwise ? this.inCommand(command.otherwise) : [])];
        return [...arms, ...inExpressions([...command.invariants, ...(command.bound?.parts ?? [])])];
      }
      case 'for': {
        const { counter, from, to, invariants, bound, body } = command;
        const inner = [...inExpressions([...invariants, ...(bound?.parts ?? [])]), ...this.inCommand(body)];
        return [...inExpressions([from, to]), ...inner.filter((name) => name !== counter.text)];
      }
      case 'assert':
      case 'claim':
        return inExpressions([command.condition]);
      case 'specification':
        return [...command.frame.map(({ text }) => text), ...inExpressions([command.pre, command.post])];
      case 'local':
        return this.inCommand(command.body).filter((name) => name !== command.name.text);
      case 'mu':
      case 'fork':
        return this.inCommand(command.body);
      case 'atomic':
        return [...inExpressions([command.guard]), ...this.inCommand(command.body)];
      case 'call':
        return [...inExpressions(command.args), ...this.ofProcedure(command.name.text)];
    }
  };
}

function inExpressions(expressions: readonly (Expression | undefined)[]): string[] {
  return expressions.flatMap((expression) => {
    if (!expression) return [];
    if (expression.kind === 'name') return [expression.name.text];
    const bound = 'binders' in expression ? expression.binders.map(({ name }) => name.text) : [];
    return inExpressions(subexpressions(expression)).filter((name) => !bound.includes(name));
  });
}
