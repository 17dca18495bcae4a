export interface Settings {
  site: string;
  oidc?: {
    clientId: string;
    audience: string;
    authorizationEndpoint: string;
    tokenEndpoint: string;
  };
}

const SCOPES = 'openid user/*.read gantry/operations.read gantry/operations.write';
const here = () => location.origin + location.pathname;

/** In sessionStorage: it ends with the tab, and no request carries it unasked. */
export const token = {
  get: () => sessionStorage.getItem('token'),
  set: (value: string) => sessionStorage.setItem('token', value),
  clear: () => sessionStorage.removeItem('token'),
};

function base64Url(bytes: Uint8Array): string {
  const base64 = btoa(String.fromCharCode(...bytes));
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

const randomText = () => base64Url(crypto.getRandomValues(new Uint8Array(32)));

/** The authorization code flow with PKCE: RFC 7636. */
export async function beginSignIn(oidc: NonNullable<Settings['oidc']>): Promise<undefined> {
  if (!isSecureContext) throw new Error('Signing in needs the console to be served over HTTPS.');
  const attempt = { state: randomText(), verifier: randomText(), page: location.hash };
  sessionStorage.setItem('sign-in', JSON.stringify(attempt));
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(attempt.verifier));
  const url = new URL(oidc.authorizationEndpoint);
  const parameters = {
    response_type: 'code',
    client_id: oidc.clientId,
    redirect_uri: here(),
    scope: SCOPES,
    aud: oidc.audience,
    state: attempt.state,
    code_challenge: base64Url(new Uint8Array(digest)),
    code_challenge_method: 'S256',
  };
  for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, value);
  location.assign(url);
}

/** Takes the token of a sign-in link, or the code of a returning sign-in, out of the address. */
export async function finishSignIn({ oidc }: Settings): Promise<void> {
  if (location.hash.startsWith('#token=')) {
    token.set(location.hash.slice('#token='.length));
    history.replaceState(null, '', here());
  }
  const answer = new URLSearchParams(location.search);
  if (!oidc || !answer.has('state')) return;
  const attempt = JSON.parse(sessionStorage.getItem('sign-in') ?? '{}');
  sessionStorage.removeItem('sign-in');
  history.replaceState(null, '', here() + (attempt.page ?? ''));
  if (answer.get('state') !== attempt.state)
    throw new Error('This tab did not begin that sign-in.');
  const code = answer.get('code');
  if (!code)
    throw new Error(`Signing in failed: ${answer.get('error_description') ?? answer.get('error')}`);

  const body = new URLSearchParams({
    grant_type: 'authorization_code',
    code,
    client_id: oidc.clientId,
    redirect_uri: here(),
    code_verifier: attempt.verifier,
  });
  const granted = await (await fetch(oidc.tokenEndpoint, { method: 'POST', body })).json();
  if (!granted.access_token) throw new Error(`Signing in failed: ${granted.error}`);
  token.set(granted.access_token);
}
