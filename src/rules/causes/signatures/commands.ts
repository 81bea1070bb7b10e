// Failures of a RUN that the shell or the kernel reports, whichever program it ran.

import type { Signature } from './signature.js'

const MAKE_EXECUTABLE = 'Commit its mode with "git update-index --chmod=+x FILE", or run "chmod +x" on it first.'
const INSTALL =
  'Install or copy it in an earlier step. If it is a script that exists, check its "#!" line, and that its line ends are not CRLF.'

export const KILLED_SIGNATURES: Signature[] = [
  {
    rule: 'out-of-memory',
    line: /JavaScript heap out of memory/,
    problem: 'Node.js ran out of heap memory.',
    remedy: 'Set NODE_OPTIONS to --max-old-space-size=MEGABYTES, and spec.resources.limits.memory above that.',
    example: 'FATAL ERROR: Reached heap limit Allocation failed - JavaScript heap out of memory',
  },
  {
    rule: 'out-of-memory',
    line: /java\.lang\.OutOfMemoryError|\[ERROR\] (?:Java heap space|GC overhead limit)/,
    problem: 'Java ran out of memory.',
    remedy: 'Raise -Xmx, as in MAVEN_OPTS, and set spec.resources.limits.memory above that.',
    example: 'java.lang.OutOfMemoryError: Java heap space',
  },
  {
    rule: 'out-of-memory',
    line: /exit (?:status|code):? 137$|exited with status 137|non-zero \(137\) exit code|exited on killed|signal: killed|signal SIGKILL|Killed signal terminated|^Killed$|: +\d+ Killed\b/,
    isOftenHarmless: true,
    problem: 'It was killed, which in a build nearly always means that it ran out of memory.',
    remedy: 'Raise spec.resources.limits.memory, or have the step use less.',
    example: 'subprocess exited on killed',
  },
]

export const COMMAND_SIGNATURES: Signature[] = [
  {
    rule: 'line-endings',
    line: /(?:\r|\\r|\^M)['’]?: (?:No such file|not found|command not found|bad interpreter)|set: Illegal option -$/,
    problem: 'A script has Windows line ends (CRLF).',
    remedy: 'Save it with LF line ends, and keep them so with "text eol=lf" in .gitattributes.',
    example: '/bin/sh: ./build.sh: /bin/bash^M: bad interpreter: No such file or directory',
  },
  {
    rule: 'assemble-missing',
    line: /(\/(?:usr\/libexec\/s2i|usr\/local\/s2i|usr\/local\/sti)\/assemble): (?:not found|No such file)/,
    problem: 'The image has no {}, so it is not an S2I builder image.',
    remedy:
      'Name a builder image in sourceStrategy.from, add .s2i/bin/assemble to the source, or use the Docker strategy.',
    example: '/bin/sh: /usr/libexec/s2i/assemble: No such file or directory',
  },
  {
    rule: 'wrong-architecture',
    line: /exec format error/i,
    isOftenHarmless: true,
    problem: 'A program was made for another CPU architecture than the node has, or a script has no "#!" line.',
    remedy: "Use an image and programs for the node's architecture, or choose other nodes with nodeSelector.",
    example: 'exec container process `/bin/sh`: Exec format error',
  },
  {
    rule: 'not-executable',
    line: /(?:^|: )['‘]?([^\s:'‘’]+)['’]?: Permission denied$/,
    with: /(?:status|code|Error) 126$/,
    problem: 'The file {} is not executable.',
    remedy: MAKE_EXECUTABLE,
    example: '/bin/sh: ./mvnw: Permission denied\nsubprocess exited with status 126',
  },
  {
    rule: 'not-executable',
    line: /fork\/exec (\S+): permission denied|exec: "([^"]+)": permission denied|open executable: Permission denied/,
    problem: 'The file {} is not executable.',
    unnamed: 'that it runs',
    remedy: MAKE_EXECUTABLE,
    example: 'process failed to start with error: fork/exec /run.sh: permission denied',
  },
  {
    rule: 'command-missing',
    line: /(?:fork\/exec |executable file [`"]|exec: ")\/bin\/sh\b.{0,30}(?:no such file|not found)/i,
    problem: 'The image has no shell.',
    remedy: 'Run the step in a stage whose image has one, and copy its result from there.',
    example: 'process failed to start with error: fork/exec /bin/sh: no such file or directory',
  },
  {
    rule: 'command-missing',
    line: /exec: "([^"]+)": executable file not found|executable file `([^`]+)` not found|fork\/exec (\S+): no such file/,
    with: /failed to start|creating container|container process/,
    problem: 'The command {} was not found.',
    remedy: INSTALL,
    example: 'process failed to start with error: exec: "yarn": executable file not found in $PATH',
  },
  {
    rule: 'command-missing',
    line: /(?:^|: )['‘]?([^\s:'‘’]+)['’]?: (?:(?:command )?not found|No such file or directory|cannot execute: required file not found)$/,
    with: /(?:status|code|Error) 127$/,
    problem: 'The command {} was not found.',
    remedy: INSTALL,
    example: '/bin/sh: line 1: yarn: command not found\nsubprocess exited with status 127',
  },
  {
    rule: 'read-only-path',
    line: /(\/[^\s:'"’()]+)['"’]?:? \(?Read-only file system|read-only file system[,:] (?:\w+ )?'([^']+)'|Read-only file system/i,
    isOftenHarmless: true,
    unnamed: 'a path',
    problem: 'It wrote to {}, which is read-only, as every build volume is.',
    remedy:
      'Mount the volume at a folder that the step does not write to, and point the tool at its file or copy it from there.',
    example: "mkdir: cannot create directory '/root/.m2/repository': Read-only file system",
  },
  {
    rule: 'read-only-path',
    line: /Could not create local repository at (\/[^\s:]+)/,
    problem:
      'Maven cannot create {}: the folder above is read-only, as every build volume is, or belongs to another user.',
    remedy: 'Mount settings.xml elsewhere and name it with "mvn -s", or choose another folder with -Dmaven.repo.local.',
    example: '[ERROR] Could not create local repository at /root/.m2/repository -> [Help 1]',
  },
  {
    rule: 'permission-denied',
    line: /superuser privileges|You need to be root|lock file .{0,80}Permission denied|apt\/lists\/partial.{0,80}Permission denied|Unable to lock database: Permission denied|Failed to create: \/var\/cache\/yum/,
    problem: 'Packages can only be installed as root, and the step runs as another user.',
    remedy: 'Put "USER 0" before the step, and return to the earlier user after it.',
    example: 'Error: This command has to be run with superuser privileges (under the root user on most systems).',
  },
  {
    rule: 'permission-denied',
    line: /EACCES: permission denied, \w+ '([^']+)'|\[Errno 13\] Permission denied: '([^']+)'/,
    without: /^(?:npm )?WARN.*(?:EACCES|Errno 13)/i,
    problem: "The step's user may not use {}.",
    remedy:
      'COPY gives files to root: write "COPY --chown=1001:0" with the user of the image, or chown the folder first.',
    example: "npm error Error: EACCES: permission denied, mkdir '/opt/app-root/src/node_modules'",
  },
  {
    rule: 'permission-denied',
    line: /(?<![^\s'"‘])([./][^\s:'"’()]*)['"’]?:? \(?(?:Permission denied|Operation not permitted)/,
    isOftenHarmless: true,
    problem: "The step's user may not use {}.",
    remedy:
      'COPY gives files to root: write "COPY --chown=1001:0" with the user of the image, or run the step after "USER 0".',
    example: "chmod: changing permissions of '/opt/app/run.sh': Operation not permitted",
  },
  {
    rule: 'file-missing',
    line: /(?<![^\s'"‘])(\/[^\s:'"’()]+)['"’]?:? \(?Is a directory|Is a directory: '([^']+)'|omitting directory ['‘](\/[^'’]+)|read error: Is a directory|EISDIR: illegal operation on a directory/i,
    isOftenHarmless: true,
    unnamed: 'a path',
    problem: 'It took {} for a file, and found a folder.',
    remedy:
      "A build volume is always a folder, with one file for each key. If this is a volume's destinationPath, mount the volume at a folder and read the key's file inside it.",
    example: 'cat: /opt/app-root/src/.npmrc: Is a directory',
  },
  {
    rule: 'file-missing',
    line: /can only install (?:packages )?with an existing package-lock\.json/,
    problem: '"npm ci" found no lock file.',
    remedy: 'Commit package-lock.json, and copy it along with package.json before this step.',
    example: 'npm error The `npm ci` command can only install with an existing package-lock.json or',
  },
  {
    rule: 'file-missing',
    line: /(?<![^\s'"‘])(\/[^\s:'"’()]+)['"’]?:? \(?No such file|no such file or directory[,:] (?:\w+ )?'(\/[^']+)'|(?:file does not exist:|cannot open|couldn't read data from file) "?(\/[^\s:"]+)(?:"|$|: No such)/i,
    isOftenHarmless: true,
    problem: 'The file {} does not exist.',
    remedy:
      'Correct the path. If a build volume is to supply the file, check its destinationPath, its items and the keys of its Secret or ConfigMap.',
    example: 'cat: /run/secrets/npm/token: No such file or directory',
  },
]
