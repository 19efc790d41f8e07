package io.mirrormap;

import com.google.common.collect.testing.ConcurrentMapTestSuiteBuilder;
import com.google.common.collect.testing.SetTestSuiteBuilder;
import com.google.common.collect.testing.TestStringMapGenerator;
import com.google.common.collect.testing.TestStringSetGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.MapFeature;
import com.google.common.collect.testing.features.SetFeature;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import junit.framework.Test;
import junit.framework.TestSuite;

/** Guava's conformance suites, with nothing suppressed. */
public final class ConcurrentMapContractTest {
    private static final List<MirrorMap<?, ?>> OPEN = new ArrayList<>();

    private ConcurrentMapContractTest() {}

    public static Test suite() {
        TestSuite suite = new TestSuite(ConcurrentMapContractTest.class.getName());
        suite.addTest(ConcurrentMapTestSuiteBuilder.using(new TestStringMapGenerator() {
                    @Override
                    protected Map<String, String> create(Map.Entry<String, String>[] entries) {
                        MirrorMap<String, String> map = newMap(String.class);
                        Arrays.stream(entries).forEach(entry -> map.put(entry.getKey(), entry.getValue()));
                        return map;
                    }
                })
                .named("MirrorMap")
                .withFeatures(
                        MapFeature.GENERAL_PURPOSE, CollectionFeature.SUPPORTS_ITERATOR_REMOVE, CollectionSize.ANY)
                .withTearDown(ConcurrentMapContractTest::closeAll)
                .createTestSuite());
        suite.addTest(SetTestSuiteBuilder.using(new TestStringSetGenerator() {
                    @Override
                    protected Set<String> create(String[] elements) {
                        MirrorSet<String> set = MirrorSet.of(newMap(Boolean.class));
                        set.addAll(Arrays.asList(elements));
                        return set;
                    }
                })
                .named("MirrorSet")
                .withFeatures(SetFeature.GENERAL_PURPOSE, CollectionSize.ANY)
                .withTearDown(ConcurrentMapContractTest::closeAll)
                .createTestSuite());
        return suite;
    }

    private static <V> MirrorMap<String, V> newMap(Class<V> valueType) {
        MirrorMap<String, V> map = MirrorMap.builder(String.class, valueType).create();
        OPEN.add(map);
        return map;
    }

    private static void closeAll() {
        OPEN.forEach(MirrorMap::close);
        OPEN.clear();
    }
}
