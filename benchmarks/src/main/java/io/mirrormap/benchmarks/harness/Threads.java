package io.mirrormap.benchmarks.harness;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;

/** The JVM's own counts of what its threads allocate and spend. */
public final class Threads {
    private static final ThreadMXBean BEAN = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    private Threads() {}

    public static long allocatedByThisOne() {
        return BEAN.getCurrentThreadAllocatedBytes();
    }

    /** Bytes allocated by the live threads other than the caller. */
    public static long allocatedByOthers() {
        return Arrays.stream(BEAN.getThreadAllocatedBytes(others()))
                .filter(bytes -> bytes > 0)
                .sum();
    }

    /** Processor time, in user code and in the kernel, of the live threads other than the caller. */
    public static long cpuNsOfOthers() {
        return Arrays.stream(BEAN.getThreadCpuTime(others()))
                .filter(ns -> ns > 0)
                .sum();
    }

    private static long[] others() {
        long own = Thread.currentThread().getId();
        return Arrays.stream(BEAN.getAllThreadIds()).filter(id -> id != own).toArray();
    }
}
