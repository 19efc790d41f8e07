/** Network addresses as cluster files spell them. Internal: anything here may change in any release. */
@NullMarked
package io.mirrormap.replication.address;

import org.jspecify.annotations.NullMarked;
