// Failures that OpenShift's builder, Source-to-Image and buildah report themselves, in any phase.

import type { Signature } from './signature.js'

export const BUILDER_SIGNATURES: Signature[] = [
  {
    rule: 'disk-full',
    line: /no space left on device|disk quota exceeded/i,
    problem: 'The disk is full.',
    remedy: 'Request more ephemeral-storage in spec.resources, or make the context and the layers smaller.',
    example: 'error: build error: committing container: write /var/tmp/layer: no space left on device',
  },
  {
    rule: 'pod-deleted',
    line: /^Error: received unexpected terminate signal/,
    problem:
      'The builder was told to stop: the Build was cancelled or passed its deadline, or its pod was evicted or deleted.',
    remedy: 'Run "buildgate why build/NAME" against the cluster to see which.',
    example: 'Error: received unexpected terminate signal',
  },
  {
    rule: 'context-missing',
    line: /provided context directory does not exist: (.*)/,
    problem: 'The source has no folder {}.',
    remedy: "Write source.contextDir from the repository's root, and check source.git.ref.",
    example: 'error: provided context directory does not exist: backend',
  },
  {
    rule: 'dockerfile-unread',
    line: /(?:open|stat) \/tmp\/build\/inputs\/(\S+): no such file|read \/tmp\/build\/inputs\/(\S+): is a directory/,
    without: /at STEP "/,
    problem: 'The source has no Dockerfile at {}.',
    remedy: 'Correct dockerfilePath, which starts at source.contextDir, or commit the file. Letter case counts.',
    example: 'error: open /tmp/build/inputs/Dockerfile: no such file or directory',
  },
  {
    rule: 'input-image-failed',
    line: /error copying source path (\S+) to /,
    problem: 'The path {} could not be copied from an input image.',
    remedy: 'Correct the sourcePath in source.images.',
    example: 'error: error copying source path /opt/app/dist to web: exit status 1',
  },
  {
    rule: 'mount-failed',
    line: /duplicate transient mount destination detected, "(?:[^":]*:)?([^":]*)/,
    problem: 'Two mounts have the destination {}.',
    remedy: "Change the build volume's destinationPath. mountTrustedCA and a node's entitlements also make mounts.",
    example:
      'error: build error: duplicate transient mount destination detected, "/a:/etc/pki/ca-trust:ro" already exists',
  },
  {
    rule: 'assemble-user-forbidden',
    line: /numeric and within the range of allowed users|label whose value is not within the allowed range|sets the user to a user that is not allowed/,
    problem: 'The builder image would run assemble as root or as a user with no number, which Source builds forbid.',
    remedy: 'Use a builder image with a numeric USER other than 0, such as USER 1001.',
    example:
      'error: build error: image "root" must specify a user that is numeric and within the range of allowed users',
  },
  {
    rule: 'scripts-unfetched',
    line: /could not download any scripts from URL/,
    problem: 'None of the Source-to-Image scripts could be fetched.',
    remedy: 'Correct sourceStrategy.scripts, or leave it out to use .s2i/bin and the scripts of the builder image.',
    example: 'error: build error: could not download any scripts from URL https://scripts.example.com/s2i',
  },
  {
    rule: 'file-missing',
    line: /no items matching glob "[^"]*" copied \([1-9]\d* filtered out/,
    problem: 'The ignore file keeps what it copies out of the build context.',
    remedy: 'Change .dockerignore or .containerignore, or do not copy it.',
    example:
      'error: build error: building at STEP "COPY target /app": no items matching glob "/tmp/build/inputs/target" copied (1 filtered out using /tmp/build/inputs/.dockerignore): no such file or directory',
  },
  {
    rule: 'file-missing',
    line: /STEP "COPY .{0,99}--from=.{0,999}copier: stat: "\/?([^"]*)"/,
    problem: 'The stage or image that it copies from has no {}.',
    remedy: 'Correct the path, which starts at the root of that stage, or have the stage make the file.',
    example:
      'error: build error: building at STEP "COPY --from=build /app/dist /srv": checking on sources under "/var/lib/containers/a/merged": copier: stat: "/app/dist": no such file or directory',
  },
  {
    rule: 'file-missing',
    line: /checking on sources under "[^"]*": .*?"\/?([^"]*)"|STEP "(?:COPY|ADD) .{0,999}stat:? "?(?:\/tmp\/build\/inputs)?\/([^\s"]*)"?: no such/,
    problem: 'The build context has no {}.',
    remedy:
      'Write the path from source.contextDir, and commit the file: the build gets only what is in git or in the upload.',
    example:
      'error: build error: building at STEP "COPY app.jar /app": checking on sources under "/tmp/build/inputs": copier: stat: "/app.jar": no such file or directory',
  },
  {
    rule: 'dockerfile-invalid',
    line: /from=(\S+): no stage or image found with that name/,
    problem: 'There is no earlier stage or image named {}.',
    remedy: 'Correct the name, or give the stage that name with AS.',
    example: 'error: build error: COPY --from=biuld: no stage or image found with that name',
  },
  {
    rule: 'dockerfile-invalid',
    line: /(no FROM (?:image in Dockerfile|statement found)|[A-Z]{3,11} (?:must have two|requires (?:at least|exactly) \w+) arguments?|can't find = in "[^"]*")/,
    problem: 'buildah cannot read the Dockerfile, and says {}.',
    remedy:
      'Run "buildgate check" in a checkout, which names the line. Older builders know no heredocs and fewer flags.',
    example: 'error: build error: no FROM image in Dockerfile',
  },
  {
    rule: 'dockerfile-invalid',
    line: /Unknown instruction: "([^"]*)"/,
    problem: 'There is no instruction {}.',
    remedy: 'Correct its name. If it continues the line above, end that line with a backslash.',
    example: 'error: build error: building at STEP "RUNN ": Build error: Unknown instruction: "RUNN"',
  },
  {
    rule: 'dockerfile-invalid',
    line: /(ADD|COPY|RUN|FROM) only supports the/,
    problem: 'This version of buildah does not know one of the flags of {}.',
    remedy: 'Correct or remove the flag.',
    example: 'Error: building at STEP "COPY --nope a /": COPY only supports the --chmod=<permissions> flags',
  },
  {
    rule: 'file-missing',
    line: /secret required but no secret with id "?([^\s"]+)/,
    problem: 'It requires the secret {}, and OpenShift gives none to "RUN --mount=type=secret".',
    remedy: 'Remove the flag, and lend the Secret as a build volume.',
    volume: { type: 'Secret', name: 'login', folder: '/run/secrets/login' },
    example:
      'Error: building at STEP "RUN --mount=type=secret,id=a,required true": resolving mountpoints for container "a6": secret required but no secret with id "a" found',
  },
  {
    rule: 'dockerfile-invalid',
    line: /error looking up user "([^"]*)"|looking up UID\/GID for "([^"]*)"/,
    problem: 'The image has no user or group {}.',
    remedy: 'Create it in an earlier step, or use a number.',
    example: 'Error: building at STEP "RUN true": determining run uid: user: unknown user error looking up user "app"',
  },
]
