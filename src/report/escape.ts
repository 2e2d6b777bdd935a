import { printable, RUNNER_COMMAND } from './style';

export function characterReference(character: string): string {
  return `&#${character.codePointAt(0)};`;
}

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Lines of text for an XML or HTML element or attribute. What XML cannot hold at all is replaced. */
export function markup(text: string): string {
  return text
    .split('\n')
    .map(printable)
    .join('\n')
    .replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>"]/g, (character) => ENTITIES[character])
    .replace(RUNNER_COMMAND, characterReference);
}

export function jsonEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** JSON that means the same as ever, and that neither a terminal nor a CI runner obeys. */
export function inertJson(json: string): string {
  return json.replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, jsonEscape).replace(RUNNER_COMMAND, jsonEscape);
}

export function jsonText(value: unknown, indent = 2): string {
  return `${inertJson(JSON.stringify(value, null, indent))}\n`;
}
