import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { probe } from '../../../src/core/agents/cli-process';
import { bypassShim } from '../../../src/core/process/windows-shim';
import { temporaryFolder } from '../../support/repository';

const NPM_SHIM = String.raw`@ECHO off
GOTO start
:find_dp0
SET dp0=%~dp0
EXIT /b
:start
SETLOCAL
CALL :find_dp0

IF EXIST "%dp0%\node.exe" (
  SET "_prog=%dp0%\node.exe"
) ELSE (
  SET "_prog=node"
)

endLocal & goto #_undefined_# 2>NUL || title %COMSPEC% & "%_prog%"  "%dp0%\my modules\cli.js" %*
`;

function shim(text: string) {
  const folder = temporaryFolder('Program Files (x86)');
  const file = path.join(folder, 'agent.CMD');
  writeFileSync(file, text.replaceAll('\n', '\r\n'));
  return { folder, file };
}

describe('a Windows shim', () => {
  it('is bypassed, so that arguments reach the program untouched by a shell', async () => {
    const { folder, file } = shim(NPM_SHIM);
    mkdirSync(path.join(folder, 'my modules'));
    writeFileSync(path.join(folder, 'my modules/cli.js'), 'console.log(JSON.stringify(process.argv.slice(2)))');
    const args = ['{"a": "b c"}', '%PATH% & echo ^ | more', '$HOME', 'x'.repeat(9000)];

    const { stdout } = await probe({ path: file, env: process.env }, args);

    expect(JSON.parse(stdout)).toEqual(args);
  });

  it('gives way to the Node beside it', () => {
    const { folder, file } = shim(NPM_SHIM);
    writeFileSync(path.join(folder, 'node.exe'), '');
    expect(bypassShim(file, ['-p'])).toEqual({
      command: path.join(folder, 'node.exe'),
      args: [path.join(folder, 'my modules/cli.js'), '-p'],
    });
  });

  it('gives way to a native program that it names', () => {
    const { folder, file } = shim(String.raw`@"%~dp0\..\bin\claude.exe"   %*`);
    expect(bypassShim(file, ['-p'])).toEqual({ command: path.join(folder, '../bin/claude.exe'), args: ['-p'] });
  });

  it('of an unknown form is run as it is', () => {
    const { file } = shim('@other %*');
    expect(bypassShim(file, ['-p'])).toEqual({ command: file, args: ['-p'] });
  });
});
