/** The environment's proxy variables, spelt so that apt reads them as curl does: in lower case, and with a scheme. */
export function proxyVariables(): Record<string, string> {
  const variables: Record<string, string> = {};
  for (const [name, value] of Object.entries(process.env)) {
    if (!value || !/^(https?|ftp|all|no)_proxy$/i.test(name)) continue;
    variables[name] = /^no_/i.test(name) ? value : withScheme(value);
  }
  // curl ignores HTTP_PROXY in capitals, since a web server lets its clients set that.
  for (const name of ['https_proxy', 'ftp_proxy', 'no_proxy']) {
    const inCapitals = variables[name.toUpperCase()];
    if (inCapitals) variables[name] ??= inCapitals;
  }
  return variables;
}

function withScheme(proxy: string): string {
  if (proxy.includes('://')) return proxy;
  return `http://${proxy.replace(/\/$/, '')}${/:\d+\/?$/.test(proxy) ? '' : ':1080'}`;
}
