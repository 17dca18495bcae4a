import { alert, type Content, field, form, h, link, nodes } from './dom.ts';
import { attentionPage } from './pages/attention.ts';
import { devicePage, devicesPage } from './pages/devices.ts';
import { examPage } from './pages/exam.ts';
import { examSearchPage } from './pages/exam-search.ts';
import { messagePage, messagesPage } from './pages/messages.ts';
import { beginSignIn, finishSignIn, type Settings, token } from './session.ts';

type Page = (query: Record<string, string>) => Promise<Content>;

const pages = new Map<string, [tab: string, page: Page]>([
  ['exams', ['Exams', examSearchPage]],
  ['exam', ['Exams', examPage]],
  ['devices', ['Devices', devicesPage]],
  ['device', ['Devices', devicePage]],
  ['messages', ['Messages', messagesPage]],
  ['message', ['Messages', messagePage]],
  ['attention', ['Attention', attentionPage]],
]);

const main = document.querySelector('main') ?? document.body;
let settings: Settings = { site: '' };
let latest = 0;

function show(tab: string, content: Content): void {
  const tabs = [...new Set([...pages.values()].map(([name]) => name))].map((name) => {
    const anchor = link(name, name.toLowerCase());
    if (name === tab) anchor.ariaCurrent = 'page';
    return anchor;
  });
  const signOutButton = h('button', { type: 'button' }, 'Sign out');
  signOutButton.addEventListener('click', () => signOut());
  const header = [
    h('strong', {}, `Gantry ${settings.site && `· ${settings.site}`}`),
    token.get() && [h('nav', {}, tabs), signOutButton],
  ];
  document.querySelector('header')?.replaceChildren(...nodes(header));
  // A patient's name must not reach the browser's history through the title.
  document.title = `${tab} · Gantry`;
  main.replaceChildren(...nodes(content));
  main.ariaBusy = 'false';
  (main.querySelector<HTMLElement>('[autofocus]') ?? main).focus({ preventScroll: true });
}

function signOut(reason?: unknown): void {
  latest++;
  token.clear();
  const { oidc } = settings;
  const withToken = (values: Record<string, string>) => {
    token.set(values.token ?? '');
    return render();
  };
  const tokenField = field('Bearer token', 'token', {
    type: 'password',
    required: '',
    autofocus: '',
  });
  show('Sign in', [
    h('h1', {}, 'Sign in'),
    reason !== undefined && alert(reason),
    oidc
      ? form('Sign in with your hospital account', [], () => beginSignIn(oidc))
      : [
          h('p', {}, 'Open the link that gantry up printed, or paste a token from gantry token.'),
          form('Sign in', tokenField, withToken),
        ],
  ]);
}

async function render(): Promise<undefined> {
  const turn = ++latest;
  try {
    await finishSignIn(settings);
  } catch (error) {
    return void signOut(error);
  }
  if (!token.get()) return void signOut();
  const { pathname, searchParams } = new URL(location.hash.slice(1), 'http://console');
  const [tab, page] = pages.get(pathname.slice(1)) ?? ['Exams', examSearchPage];
  main.ariaBusy = 'true';
  const content = await page(Object.fromEntries(searchParams)).catch(alert);
  if (turn === latest) show(tab, content);
}

addEventListener('hashchange', () => void render());
addEventListener('signed-out', (event) => signOut(event instanceof CustomEvent && event.detail));
try {
  const response = await fetch('console/settings.json');
  const body = await response.json();
  if (!response.ok) throw new Error(body.detail);
  settings = body;
  await render();
} catch (error) {
  show('Error', alert(error));
}
