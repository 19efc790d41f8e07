package io.mirrormap.replication;

import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import javax.management.Attribute;
import javax.management.AttributeList;
import javax.management.AttributeNotFoundException;
import javax.management.DynamicMBean;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanInfo;
import javax.management.ReflectionException;

/** A JMX bean over named values. Attributes that are asked for together come from one snapshot. */
final class ReadOnlyBean implements DynamicMBean {
    private final Supplier<Map<String, Object>> values;
    private final MBeanInfo info;

    ReadOnlyBean(String type, Supplier<Map<String, Object>> values) {
        this.values = values;
        MBeanAttributeInfo[] attributes = new TreeMap<>(values.get())
                .entrySet().stream()
                        .map(value -> new MBeanAttributeInfo(
                                value.getKey(),
                                value.getValue().getClass().getName(),
                                value.getKey(),
                                true,
                                false,
                                false))
                        .toArray(MBeanAttributeInfo[]::new);
        this.info = new MBeanInfo(getClass().getName(), "MirrorMap " + type, attributes, null, null, null);
    }

    @Override
    public Object getAttribute(String name) throws AttributeNotFoundException {
        Object value = values.get().get(name);
        if (value == null) {
            throw new AttributeNotFoundException(name);
        }
        return value;
    }

    @Override
    public AttributeList getAttributes(String[] names) {
        Map<String, Object> snapshot = values.get();
        AttributeList found = new AttributeList();
        for (String name : names) {
            if (snapshot.containsKey(name)) {
                found.add(new Attribute(name, snapshot.get(name)));
            }
        }
        return found;
    }

    @Override
    public void setAttribute(Attribute attribute) throws AttributeNotFoundException {
        throw new AttributeNotFoundException(attribute.getName() + " is read-only");
    }

    @Override
    public AttributeList setAttributes(AttributeList attributes) {
        return new AttributeList();
    }

    @Override
    public Object invoke(String operation, Object[] arguments, String[] signature) throws ReflectionException {
        throw new ReflectionException(new NoSuchMethodException(operation));
    }

    @Override
    public MBeanInfo getMBeanInfo() {
        return info;
    }
}
