package io.mirrormap.file;

import java.nio.file.Path;

/** What every part of an open file needs in order to take its locks. */
record Attachment(Path path, Control control, Processes processes, long lockTimeoutNs) {}
