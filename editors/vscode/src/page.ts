// The goal panel's page. It runs no script, and all that a user wrote stays text in it.

/** The server's answer to `palisade/goal`. */
export interface Goal {
  theorem: string;
  status: string;
  before: string;
  after: string | null;
}

const HEAD = `<!DOCTYPE html>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
  h2, h3 { font-size: 1em; }
  h3, small { color: var(--vscode-descriptionForeground); }
  pre { font: var(--vscode-editor-font-size) var(--vscode-editor-font-family); white-space: pre-wrap; }
</style>`;

function escaped(text: string): string {
  return text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function section(title: string, text: string | null): string {
  return text === null ? "" : `<h3>${title}</h3><pre>${escaped(text)}</pre>`;
}

export function page(goal: Goal | null): string {
  if (goal === null) {
    return `${HEAD}<p>Put the cursor in a proof, or on a statement that one passes.</p>`;
  }
  const heading = `<h2>${escaped(goal.theorem)} <small>${escaped(goal.status)}</small></h2>`;
  return HEAD + heading + section("Before", goal.before) + section("After", goal.after);
}
