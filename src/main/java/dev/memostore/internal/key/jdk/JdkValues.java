package dev.memostore.internal.key.jdk;

import dev.memostore.internal.code.Code;
import dev.memostore.internal.key.encoding.ClassNames;
import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.NumberArrays;
import dev.memostore.internal.key.encoding.ValueSink;
import java.io.File;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.WildcardType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URL;
import java.nio.Buffer;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.text.Collator;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.BitSet;
import java.util.Calendar;
import java.util.Currency;
import java.util.Date;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.PropertyResourceBundle;
import java.util.TimeZone;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;

/**
 * The JDK's value types, read through their public methods. Each is the name of its type and then
 * its content, in a form that does not depend on the JDK's version.
 */
final class JdkValues {
  private static final List<Class<?>> UNSERIALIZABLE =
      List.of(
          Buffer.class,
          Charset.class,
          Collator.class,
          DateTimeFormatter.class,
          DoubleSummaryStatistics.class,
          FileTime.class,
          GenericArrayType.class,
          IntSummaryStatistics.class,
          LongSummaryStatistics.class,
          Map.Entry.class,
          Member.class,
          Optional.class,
          OptionalDouble.class,
          OptionalInt.class,
          OptionalLong.class,
          ParameterizedType.class,
          Path.class,
          PropertyResourceBundle.class,
          WildcardType.class);

  private JdkValues() {}

  /**
   * Writes the value, or returns false if its type is not one of these.
   *
   * @param type the value's class, or its nearest superclass in the JDK
   */
  static boolean write(Object value, Class<?> type, ValueSink sink) {
    return number(value, sink)
        || time(value, type, sink)
        || text(value, sink)
        || holder(value, sink)
        || statistics(value, sink)
        || reflection(value, sink);
  }

  /** Whether it is one of these, among the types that are not {@code Serializable}. */
  static boolean knowsUnserializable(Object value) {
    return UNSERIALIZABLE.stream().anyMatch(type -> type.isInstance(value));
  }

  private static boolean number(Object value, ValueSink sink) {
    if (value instanceof BigDecimal number) {
      begin("BigDecimal", sink).int32(number.scale()).bytes(number.unscaledValue().toByteArray());
    } else if (value instanceof BigInteger number) {
      begin("BigInteger", sink).bytes(number.toByteArray());
    } else if (value instanceof UUID id) {
      begin("UUID", sink).int64(id.getMostSignificantBits()).int64(id.getLeastSignificantBits());
    } else if (value instanceof BitSet bits) {
      begin("BitSet", sink).bytes(bits.toByteArray());
    } else if (value instanceof Buffer buffer) {
      NumberArrays.writeBuffer(buffer, begin("Buffer", sink));
    } else if (value instanceof AtomicInteger number) {
      begin("AtomicInteger", sink).int32(number.get());
    } else if (value instanceof AtomicLong number) {
      begin("AtomicLong", sink).int64(number.get());
    } else if (value instanceof LongAdder number) {
      begin("LongAdder", sink).int64(number.sum());
    } else if (value instanceof AtomicBoolean flag) {
      begin("AtomicBoolean", sink).flag(flag.get());
    } else {
      return false;
    }
    return true;
  }

  private static boolean time(Object value, Class<?> type, ValueSink sink) {
    if (value instanceof LocalDate date) {
      begin("LocalDate", sink).int64(date.toEpochDay());
    } else if (value instanceof Instant instant) {
      begin("Instant", sink).int64(instant.getEpochSecond()).int32(instant.getNano());
    } else if (value instanceof ZoneId zone) {
      begin("ZoneId", sink).text(zone.getId());
    } else if (type.getPackageName().equals("java.time") && isPublicAndFinal(type)) {
      // Their texts are ISO-8601, specified exactly and complete.
      begin(type.getSimpleName(), sink).text(value.toString());
    } else if (value instanceof Date date) {
      legacyDate(date, type, sink);
    } else if (value instanceof FileTime time) {
      begin("FileTime", sink).text(time.toString());
    } else if (value instanceof TimeZone zone && zone.equals(TimeZone.getTimeZone(zone.getID()))) {
      begin("TimeZone", sink).text(zone.getID());
    } else if (value instanceof Calendar calendar) {
      // Asking for the time completes a calendar's fields, so ask a copy.
      begin("Calendar", sink).int64(((Calendar) calendar.clone()).getTimeInMillis());
      JdkFormats.calendarRules(calendar, sink);
    } else {
      return JdkFormats.write(value, sink);
    }
    return true;
  }

  @SuppressWarnings("JavaUtilDate") // The user's argument is one.
  private static void legacyDate(Date date, Class<?> type, ValueSink sink) {
    boolean hasNanos = type.getName().equals("java.sql.Timestamp");
    begin(type.getName(), sink).int64(date.getTime());
    if (hasNanos) {
      Instant exact = date.toInstant();
      sink.out().int64(exact.getEpochSecond()).int32(exact.getNano());
    }
  }

  private static boolean text(Object value, ValueSink sink) {
    if (value instanceof String text) {
      sink.out().tag(KeyTag.STRING).text(text);
    } else if (value instanceof StringBuilder
        || value instanceof StringBuffer
        || value instanceof URI
        || value instanceof URL
        || value instanceof Currency) {
      begin(value.getClass().getSimpleName(), sink).text(value.toString());
    } else if (value instanceof Charset charset) {
      begin("Charset", sink).text(charset.name());
    } else if (value instanceof Locale locale) {
      // The tag drops an ill-formed variant, and the text drops a script that has no language.
      begin("Locale", sink).text(locale.toLanguageTag()).text(locale.toString());
    } else if (value instanceof InetAddress || value instanceof InetSocketAddress) {
      // Their texts hold name, address and port, and involve no name service.
      begin(value.getClass().getSimpleName(), sink).text(value.toString());
    } else if (value instanceof File file) {
      sink.out().tag(KeyTag.FILE);
      sink.path(file.toPath());
    } else if (value instanceof Path path) {
      sink.out().tag(KeyTag.PATH);
      sink.path(path);
    } else {
      return false;
    }
    return true;
  }

  private static boolean holder(Object value, ValueSink sink) {
    if (value instanceof Optional<?> optional) {
      begin("Optional", sink);
      sink.part(".get()", optional.orElse(null));
    } else if (value instanceof OptionalInt number) {
      begin("OptionalInt", sink).flag(number.isPresent()).int32(number.orElse(0));
    } else if (value instanceof OptionalLong number) {
      begin("OptionalLong", sink).flag(number.isPresent()).int64(number.orElse(0));
    } else if (value instanceof OptionalDouble number) {
      begin("OptionalDouble", sink).flag(number.isPresent()).scalar(number.orElse(0));
    } else if (value instanceof AtomicReference<?> reference) {
      begin("AtomicReference", sink);
      sink.part(".get()", reference.get());
    } else if (value instanceof PropertyResourceBundle bundle) {
      Map<String, Object> texts = new HashMap<>();
      bundle.keySet().forEach(name -> texts.put(name, bundle.getObject(name)));
      begin("ResourceBundle", sink);
      sink.part("", texts);
    } else if (value instanceof Map.Entry<?, ?> entry) {
      begin("Entry", sink);
      sink.part(".getKey()", entry.getKey());
      sink.part(".getValue()", entry.getValue());
    } else {
      return false;
    }
    return true;
  }

  private static boolean statistics(Object value, ValueSink sink) {
    if (value instanceof IntSummaryStatistics of) {
      begin("IntSummaryStatistics", sink).int64(of.getCount()).int64(of.getSum());
      sink.out().int32(of.getMin()).int32(of.getMax());
    } else if (value instanceof LongSummaryStatistics of) {
      begin("LongSummaryStatistics", sink).int64(of.getCount()).int64(of.getSum());
      sink.out().int64(of.getMin()).int64(of.getMax());
    } else if (value instanceof DoubleSummaryStatistics of) {
      begin("DoubleSummaryStatistics", sink).int64(of.getCount());
      NumberArrays.write(new double[] {of.getSum(), of.getMin(), of.getMax()}, sink.out());
    } else {
      return false;
    }
    return true;
  }

  private static boolean reflection(Object value, ValueSink sink) {
    if (value instanceof Class<?> type) {
      begin("Class", sink).text(ClassNames.of(type));
      sink.wholeType(type);
    } else if (value instanceof ParameterizedType generic) {
      begin("ParameterizedType", sink);
      sink.part(
          "",
          new Object[] {
            generic.getOwnerType(), generic.getRawType(), generic.getActualTypeArguments()
          });
    } else if (value instanceof WildcardType wildcard) {
      begin("WildcardType", sink);
      sink.part("", new Object[] {wildcard.getLowerBounds(), wildcard.getUpperBounds()});
    } else if (value instanceof GenericArrayType array) {
      begin("GenericArrayType", sink);
      sink.part("", array.getGenericComponentType());
    } else if (value instanceof Method method) {
      begin("Member", sink).text(method.toString());
      sink.type(method.getDeclaringClass());
      sink.code(Code.ofMethod(method, method.getDeclaringClass()));
    } else if (value instanceof Member member) {
      begin("Member", sink).text(member.toString());
      sink.wholeType(member.getDeclaringClass());
    } else if (value instanceof StackTraceElement frame) {
      begin("StackTraceElement", sink).text(frame.getClassName()).text(frame.getMethodName());
      sink.out().text(String.valueOf(frame.getFileName())).int32(frame.getLineNumber());
    } else {
      return false;
    }
    return true;
  }

  private static boolean isPublicAndFinal(Class<?> type) {
    return Modifier.isPublic(type.getModifiers()) && Modifier.isFinal(type.getModifiers());
  }

  private static KeyEncoder begin(String type, ValueSink sink) {
    return sink.out().tag(KeyTag.JDK_VALUE).text(type);
  }
}
