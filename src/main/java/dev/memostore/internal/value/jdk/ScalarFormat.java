package dev.memostore.internal.value.jdk;

import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import dev.memostore.internal.value.format.RefusedValueException;
import dev.memostore.internal.value.format.ValueFormat;
import dev.memostore.internal.value.format.ValueReader;
import dev.memostore.internal.value.format.ValueWriter;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.DoubleSummaryStatistics;
import java.util.IntSummaryStatistics;
import java.util.LongSummaryStatistics;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The JDK's values that hold no other object, in Kryo's encodings of numbers and strings. Here are
 * the common ones, for speed, and those that are not {@code Serializable}.
 */
public enum ScalarFormat implements ValueFormat {
  // The boxes come first: they have no identity worth keeping.
  BYTE(8),
  BOOLEAN(9),
  CHARACTER(10),
  SHORT(11),
  INTEGER(12),
  LONG(13),
  FLOAT(14),
  DOUBLE(15),
  STRING(16),
  OBJECT(17),
  BIG_INTEGER(18),
  BIG_DECIMAL(19),
  UNIQUE_ID(20),
  INSTANT(21),
  DURATION(22),
  LOCAL_DATE(23),
  LOCAL_TIME(24),
  LOCAL_DATE_TIME(25),
  OPTIONAL_INT(26),
  OPTIONAL_LONG(27),
  OPTIONAL_DOUBLE(28),
  INT_STATISTICS(29),
  LONG_STATISTICS(30),
  DOUBLE_STATISTICS(31),
  PATH(32),
  CHARSET(33),
  FILE_TIME(34),
  VERSION(36);

  private final int tag;

  ScalarFormat(int tag) {
    this.tag = tag;
  }

  public static @Nullable ScalarFormat of(Class<?> jdkType) {
    return switch (jdkType.getName()) {
      case "java.lang.Byte" -> BYTE;
      case "java.lang.Boolean" -> BOOLEAN;
      case "java.lang.Character" -> CHARACTER;
      case "java.lang.Short" -> SHORT;
      case "java.lang.Integer" -> INTEGER;
      case "java.lang.Long" -> LONG;
      case "java.lang.Float" -> FLOAT;
      case "java.lang.Double" -> DOUBLE;
      case "java.lang.String" -> STRING;
      case "java.lang.Object" -> OBJECT;
      case "java.math.BigInteger" -> BIG_INTEGER;
      case "java.math.BigDecimal" -> BIG_DECIMAL;
      case "java.util.UUID" -> UNIQUE_ID;
      case "java.time.Instant" -> INSTANT;
      case "java.time.Duration" -> DURATION;
      case "java.time.LocalDate" -> LOCAL_DATE;
      case "java.time.LocalTime" -> LOCAL_TIME;
      case "java.time.LocalDateTime" -> LOCAL_DATE_TIME;
      case "java.util.OptionalInt" -> OPTIONAL_INT;
      case "java.util.OptionalLong" -> OPTIONAL_LONG;
      case "java.util.OptionalDouble" -> OPTIONAL_DOUBLE;
      case "java.util.IntSummaryStatistics" -> INT_STATISTICS;
      case "java.util.LongSummaryStatistics" -> LONG_STATISTICS;
      case "java.util.DoubleSummaryStatistics" -> DOUBLE_STATISTICS;
      case "java.nio.file.attribute.FileTime" -> FILE_TIME;
      case "java.lang.Runtime$Version" -> VERSION;
      default -> {
        if (Path.class.isAssignableFrom(jdkType)) {
          yield PATH;
        }
        yield Charset.class.isAssignableFrom(jdkType) ? CHARSET : null;
      }
    };
  }

  public static boolean isBox(ValueFormat format) {
    return format instanceof ScalarFormat scalar && scalar.tag < STRING.tag;
  }

  /**
   * Whether it is of {@code java.time}, whose specification lets equal objects stand for each
   * other.
   */
  public boolean isTime() {
    return tag >= INSTANT.tag && tag <= LOCAL_DATE_TIME.tag;
  }

  @Override
  public int tag() {
    return tag;
  }

  @Override
  public boolean isLeaf() {
    return true;
  }

  @Override
  public void write(ValueWriter writer, Object value) {
    encode(writer.out(), value);
  }

  @Override
  public Object read(ValueReader reader) {
    return decode(reader.in());
  }

  public void encode(Output out, Object value) {
    switch (this) {
      case BYTE -> out.writeByte((Byte) value);
      case BOOLEAN -> out.writeBoolean((Boolean) value);
      case CHARACTER -> out.writeChar((Character) value);
      case SHORT -> out.writeShort((Short) value);
      case INTEGER -> out.writeVarInt((Integer) value, false);
      case LONG -> out.writeVarLong((Long) value, false);
      case FLOAT -> out.writeInt(Float.floatToRawIntBits((Float) value));
      case DOUBLE -> out.writeLong(Double.doubleToRawLongBits((Double) value));
      case STRING -> out.writeString((String) value);
      case OBJECT -> {}
      case BIG_INTEGER -> {
        byte[] bytes = ((BigInteger) value).toByteArray();
        out.writeVarInt(bytes.length, true);
        out.writeBytes(bytes);
      }
      case BIG_DECIMAL -> {
        BIG_INTEGER.encode(out, ((BigDecimal) value).unscaledValue());
        out.writeVarInt(((BigDecimal) value).scale(), false);
      }
      case UNIQUE_ID -> {
        out.writeLong(((UUID) value).getMostSignificantBits());
        out.writeLong(((UUID) value).getLeastSignificantBits());
      }
      case INSTANT -> {
        Instant instant = (Instant) value;
        longs(out, instant.getEpochSecond(), instant.getNano());
      }
      case DURATION -> {
        Duration duration = (Duration) value;
        longs(out, duration.getSeconds(), duration.getNano());
      }
      case LOCAL_DATE -> longs(out, ((LocalDate) value).toEpochDay());
      case LOCAL_TIME -> longs(out, ((LocalTime) value).toNanoOfDay());
      case LOCAL_DATE_TIME -> {
        LOCAL_DATE.encode(out, ((LocalDateTime) value).toLocalDate());
        LOCAL_TIME.encode(out, ((LocalDateTime) value).toLocalTime());
      }
      case OPTIONAL_INT -> {
        OptionalInt number = (OptionalInt) value;
        INTEGER.encodeIf(number.isPresent(), out, number.orElse(0));
      }
      case OPTIONAL_LONG -> {
        OptionalLong number = (OptionalLong) value;
        LONG.encodeIf(number.isPresent(), out, number.orElse(0));
      }
      case OPTIONAL_DOUBLE -> {
        OptionalDouble number = (OptionalDouble) value;
        DOUBLE.encodeIf(number.isPresent(), out, number.orElse(0));
      }
      case INT_STATISTICS -> {
        IntSummaryStatistics s = (IntSummaryStatistics) value;
        longs(out, s.getCount(), s.getMin(), s.getMax(), s.getSum());
      }
      case LONG_STATISTICS -> {
        LongSummaryStatistics s = (LongSummaryStatistics) value;
        longs(out, s.getCount(), s.getMin(), s.getMax(), s.getSum());
      }
      case DOUBLE_STATISTICS -> {
        DoubleSummaryStatistics s = (DoubleSummaryStatistics) value;
        longs(out, s.getCount());
        out.writeDouble(s.getMin());
        out.writeDouble(s.getMax());
        out.writeDouble(s.getSum());
      }
      case PATH -> {
        if (!Path.of(value.toString()).equals(value)) {
          throw new RefusedValueException(
              " that the default file system would not find by its name", "Return its URI");
        }
        out.writeString(value.toString());
      }
      case VERSION -> out.writeString(value.toString());
      case CHARSET -> out.writeString(((Charset) value).name());
      case FILE_TIME -> INSTANT.encode(out, ((FileTime) value).toInstant());
    }
  }

  public Object decode(Input in) {
    return switch (this) {
      case BYTE -> Byte.valueOf(in.readByte());
      case BOOLEAN -> Boolean.valueOf(in.readBoolean());
      case CHARACTER -> Character.valueOf(in.readChar());
      case SHORT -> Short.valueOf(in.readShort());
      case INTEGER -> Integer.valueOf(in.readVarInt(false));
      case LONG -> Long.valueOf(in.readVarLong(false));
      case FLOAT -> Float.valueOf(in.readFloat());
      case DOUBLE -> Double.valueOf(in.readDouble());
      case STRING -> Objects.requireNonNull(in.readString());
      default -> decodeComposite(in); // Apart, so that the cases above are inlined.
    };
  }

  private Object decodeComposite(Input in) {
    return switch (this) {
      case OBJECT -> new Object();
      case BIG_INTEGER -> new BigInteger(in.readBytes(in.readVarInt(true)));
      case BIG_DECIMAL -> {
        BigInteger digits = (BigInteger) BIG_INTEGER.decode(in);
        int scale = in.readVarInt(false);
        yield digits.bitLength() < Long.SIZE
            ? BigDecimal.valueOf(digits.longValue(), scale) // A third of the heap.
            : new BigDecimal(digits, scale);
      }
      case UNIQUE_ID -> new UUID(in.readLong(), in.readLong());
      case INSTANT -> Instant.ofEpochSecond(next(in), next(in));
      case DURATION -> Duration.ofSeconds(next(in), next(in));
      case LOCAL_DATE -> LocalDate.ofEpochDay(next(in));
      case LOCAL_TIME -> LocalTime.ofNanoOfDay(next(in));
      case LOCAL_DATE_TIME ->
          LocalDateTime.of(LocalDate.ofEpochDay(next(in)), LocalTime.ofNanoOfDay(next(in)));
      case OPTIONAL_INT -> in.readBoolean() ? OptionalInt.of((int) next(in)) : OptionalInt.empty();
      case OPTIONAL_LONG -> in.readBoolean() ? OptionalLong.of(next(in)) : OptionalLong.empty();
      case OPTIONAL_DOUBLE ->
          in.readBoolean() ? OptionalDouble.of(in.readDouble()) : OptionalDouble.empty();
      case INT_STATISTICS ->
          new IntSummaryStatistics(next(in), (int) next(in), (int) next(in), next(in));
      case LONG_STATISTICS -> new LongSummaryStatistics(next(in), next(in), next(in), next(in));
      case DOUBLE_STATISTICS ->
          statistics(next(in), in.readDouble(), in.readDouble(), in.readDouble());
      case PATH -> Path.of(in.readString());
      case VERSION -> Runtime.Version.parse(in.readString());
      case CHARSET -> Charset.forName(in.readString());
      case FILE_TIME -> FileTime.from((Instant) INSTANT.decode(in));
      default -> throw new AssertionError(this);
    };
  }

  private void encodeIf(boolean present, Output out, Object value) {
    out.writeBoolean(present);
    if (present) {
      encode(out, value);
    }
  }

  private static DoubleSummaryStatistics statistics(
      long count, double min, double max, double sum) {
    if (Double.isNaN(sum) && min == Double.NEGATIVE_INFINITY && max == Double.POSITIVE_INFINITY) {
      // The constructor rejects a sum that alone is NaN, so let the infinities cancel again.
      DoubleSummaryStatistics both = new DoubleSummaryStatistics(count - 1, min, min, min);
      both.accept(max);
      return both;
    }
    return new DoubleSummaryStatistics(count, min, max, sum);
  }

  private static void longs(Output out, long... numbers) {
    for (long number : numbers) {
      out.writeVarLong(number, false);
    }
  }

  private static long next(Input in) {
    return in.readVarLong(false);
  }
}
