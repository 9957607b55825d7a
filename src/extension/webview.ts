import { randomBytes } from 'node:crypto';
import { Uri, type Webview } from 'vscode';

/** Loads a built page. Nothing but the extension's own script, style and icon font may load or run in it. */
export function loadPage(webview: Webview, extensionUri: Uri, page: string): void {
  const folder = Uri.joinPath(extensionUri, 'dist/webview');
  const address = (name: string): string => webview.asWebviewUri(Uri.joinPath(folder, name)).toString();
  const nonce = randomBytes(18).toString('base64');
  webview.options = { enableScripts: true, localResourceRoots: [folder] };
  webview.html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'nonce-${nonce}'; style-src ${webview.cspSource}; font-src ${webview.cspSource}">
<link rel="stylesheet" href="${address(`${page}.css`)}">
<title>Plumbline</title>
</head>
<body><script nonce="${nonce}" src="${address(`${page}.js`)}"></script></body>
</html>`;
}
