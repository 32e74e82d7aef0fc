/** What in `next` would break a program that was written against the OpenAPI document `released`. */
export function breaks(released, next): string[] {
  const found = [];

  const resolve = (document, schema) =>
    schema?.$ref ? document.components.schemas[schema.$ref.split('/').at(-1)] : (schema ?? {});

  /** A request's schema may only take more; an answer's may only add fields and choices. */
  function differences(old, now, isRequest, place, depth = 0) {
    [old, now] = [resolve(released, old), resolve(next, now)];
    if (depth > 12) return [];
    const inner = (a, b, name = '') => differences(a, b, isRequest, place + name, depth + 1);
    const [olds, nows] = [old, now].map((schema) => schema.anyOf ?? schema.oneOf);
    if (olds || nows) {
      const [as, bs] = [olds ?? [old], nows ?? [now]];
      const fits = isRequest
        ? as.every((a) => bs.some((b) => inner(a, b).length === 0))
        : bs.every((b) => as.some((a) => inner(a, b).length === 0));
      return fits ? [] : [`${place} has other forms`];
    }
    const faults = [];
    const check = (holds, fault) => holds || faults.push(`${place} ${fault}`);
    const lacking = (all = [], some = []) => all.filter((one) => !some.includes(one));
    check(!old.type || String(old.type) === String(now.type), 'has another type');
    if (isRequest) {
      check(lacking(now.required, old.required).length === 0, 'requires more');
      check(
        !now.enum || (old.enum && lacking(old.enum, now.enum).length === 0),
        'has fewer choices',
      );
      for (const limit of ['maximum', 'maxLength', 'maxItems'])
        check((now[limit] ?? Infinity) >= (old[limit] ?? Infinity), `has a lower ${limit}`);
      for (const limit of ['minimum', 'minLength', 'minItems'])
        check((now[limit] ?? -Infinity) <= (old[limit] ?? -Infinity), `has a higher ${limit}`);
    } else {
      check(lacking(old.required, now.required).length === 0, 'promises less');
      check(!old.nullable === !now.nullable || old.nullable, 'may be null');
    }
    for (const [name, field] of Object.entries(old.properties ?? {})) {
      if (now.properties?.[name]) faults.push(...inner(field, now.properties[name], `.${name}`));
      else faults.push(`${place}.${name} is gone`);
    }
    if (old.items) faults.push(...inner(old.items, now.items, '[]'));
    return faults;
  }

  /** An operation's parameters, as one object's schema. */
  const fields = ({ parameters = [] }) => ({
    properties: Object.fromEntries(parameters.map(({ name, schema }) => [name, schema])),
    required: parameters.filter(({ required }) => required).map(({ name }) => name),
  });
  const schemaOf = (part) => Object.values(part?.content ?? {})[0]?.schema;

  for (const [path, operations] of Object.entries(released.paths)) {
    for (const [method, old] of Object.entries(operations)) {
      const [now, name] = [next.paths[path]?.[method], `${method.toUpperCase()} ${path}`];
      if (!now) {
        found.push(`${name} is gone`);
        continue;
      }
      found.push(...differences(fields(old), fields(now), true, `${name} parameters`));
      found.push(
        ...differences(schemaOf(old.requestBody), schemaOf(now.requestBody), true, `${name} body`),
      );
      if (now['x-roles'] && !old['x-roles']?.every((role) => now['x-roles'].includes(role)))
        found.push(`${name} is open to fewer roles`);
      for (const [status, answer] of Object.entries(old.responses)) {
        if (!now.responses[status]) found.push(`${name} no longer answers ${status}`);
        else
          found.push(
            ...differences(
              schemaOf(answer),
              schemaOf(now.responses[status]),
              false,
              `${name} answer`,
            ),
          );
      }
    }
  }
  return found;
}
