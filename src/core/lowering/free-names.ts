import { type Command, type Expression, type ProcedureDeclaration, subexpressions } from '../../syntax/gcl/tree';

/** For each procedure, the names that it or its callees use without declaring them. Callers decide what those mean. */
export function freeNames(procedures: ReadonlyMap<string, ProcedureDeclaration>): Map<string, Set<string>> {
  const free = new Map([...procedures.keys()].map((name) => [name, new Set<string>()]));

  function inExpression(expression: Expression): string[] {
    if (expression.kind === 'name') return [expression.name.text];
    const bound = 'binders' in expression ? expression.binders.map(({ name }) => name.text) : [];
    return subexpressions(expression)
      .flatMap(inExpression)
      .filter((name) => !bound.includes(name));
  }

  function inCommand(command: Command): string[] {
    switch (command.kind) {
      case 'skip':
      case 'abort':
        return [];
      case 'assign':
        return [
          ...command.targets.flatMap(({ name, indices }) => [name.text, ...indices.flatMap(inExpression)]),
          ...command.values.flatMap((value) => (value ? inExpression(value) : [])),
        ];
      case 'sequence':
      case 'choice':
        return command.parts.flatMap(inCommand);
      case 'if':
      case 'do': {
        const arms = command.arms.flatMap(({ guard, body }) => [...inExpression(guard), ...inCommand(body)]);
        if (command.kind === 'if') return [...arms, ...(command.otherwise ? inCommand(command.otherwise) : [])];
        return [...arms, ...[...command.invariants, ...(command.bound?.parts ?? [])].flatMap(inExpression)];
      }
      case 'assert':
      case 'claim':
        return inExpression(command.condition);
      case 'specification':
        return [...command.frame.map(({ text }) => text), ...inExpression(command.pre), ...inExpression(command.post)];
      case 'local':
        return inCommand(command.body).filter((name) => name !== command.name.text);
      case 'mu':
      case 'fork':
        return inCommand(command.body);
      case 'atomic':
        return [...(command.guard ? inExpression(command.guard) : []), ...inCommand(command.body)];
      case 'call':
        return [...command.args.flatMap(inExpression), ...(free.get(command.name.text) ?? [])];
    }
  }

  for (let grown = true; grown; ) {
    grown = false;
    for (const [name, { parameters, pre, post, bound, body }] of procedures) {
      const known = free.get(name) as Set<string>;
      const before = known.size;
      const used = [...[...pre, ...post, ...(bound?.parts ?? [])].flatMap(inExpression), ...inCommand(body)];
      for (const each of used) if (!parameters.some((parameter) => parameter.name.text === each)) known.add(each);
      grown ||= known.size > before;
    }
  }
  return free;
}
