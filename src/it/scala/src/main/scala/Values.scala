package jobs

import dev.memostore.{Body, Memoize, NotKey}
import java.time.DayOfWeek
import jobs.Main._
import scala.annotation.meta.field
import scala.collection.immutable.{ArraySeq, BitSet, ListMap, Queue, TreeMap}
import scala.collection.mutable
import scala.concurrent.ExecutionContext.Implicits.global
import scala.concurrent.duration._
import scala.concurrent.{Await, ExecutionContext, Future, Promise}
import scala.jdk.CollectionConverters._
import scala.util.Success

final case class Order(id: String, amount: Int, tags: List[String] = Nil)

final case class Cents(amount: Int) extends AnyVal

sealed trait Outcome
case object Skipped extends Outcome
final case class Priced(amount: Int) extends Outcome

object Marker

object Colour extends Enumeration {
  val Red, Green, Blue, Black = Value
}

class Shop(rate: Int) {
  @Memoize def price(count: Int = 1): Int = rate * count

  @Memoize def later(@NotKey start: Future[Unit]): Future[Int] = start.map(_ => rate)

  @Memoize def inContext(count: Int)(implicit context: ExecutionContext): Future[Int] = Future(rate * count)(using context)
}

trait Pricing {
  @Memoize def price(order: Order): Int
}

class FlatPricing(rate: Int) extends Pricing {
  def price(order: Order): Int = rate
}

trait Discounts {
  def rate: Int
  @Memoize def discount(): Int = rate
}

class Sale(val rate: Int) extends Discounts

class Counted(rate: Int, @(NotKey @field) log: StringBuilder) {
  def price(): Int = store.call { () => log ++= "priced"; rate }
}

object Values {
  def argument[A](name: String, value: A)(use: Body.Function1[A, Any]): Unit =
    test(s"argument $name")(store.named(s"argument $name").function[A, Any](use).apply(value))

  /** What comes back must equal what is computed, on a hit too. */
  def result(name: String, rate: Int)(make: Int => Any): Unit =
    test(s"result $name")(if (store.call(() => make(rate)) == make(rate)) rate else "differs")

  private def await[T](future: Future[T]): T = Await.result(future, 1.minute)

  def run(rate: Int): Unit = {
    argument("case class", Order("a", rate))(_.amount)
    argument("List", List.fill(50000)(0) :+ rate)(_.last)
    argument("Vector", Vector.fill(2000)(0) :+ rate)(_.last)
    argument("Map", (1 to 100).map(n => s"k$n" -> rate).toMap)(_("k7"))
    argument("Set", (1 to 100).map(_ * rate).toSet)(_.min)
    argument("Map of enums", DayOfWeek.values.map(_ -> rate).toMap)(_(DayOfWeek.MONDAY))
    argument("Set of tuples with enums", DayOfWeek.values.map(_ -> rate).toSet)(_.head._2)
    argument("mutable Map of enums", mutable.Map.from(DayOfWeek.values.map(_ -> rate)))(_(DayOfWeek.MONDAY))
    argument("withDefaultValue", Map("a" -> 1).withDefaultValue(rate))(_("b"))
    argument("TreeMap", TreeMap(1 -> 1, 2 -> rate)(using Ordering.Int.reverse))(_.head._2)
    argument("ListMap", ListMap("a" -> rate))(_.head._2)
    argument("ArrayBuffer", mutable.ArrayBuffer(rate))(_.toList.head)
    argument("ListBuffer", mutable.ListBuffer(rate))(_.toList.head)
    argument("mutable Map", mutable.Map("a" -> rate))(_.values.sum)
    argument("LinkedHashMap", mutable.LinkedHashMap("a" -> rate))(_.values.sum)
    argument("ArraySeq", ArraySeq(rate))(_.head)
    argument("Range", 1 to rate)(_.size)
    argument("NumericRange", 1L to rate.toLong)(range => range.size + (range.last - rate) + range.hashCode * 0)
    argument("Option", (Option(rate), None, Right(Skipped)))(_._1.get)
    argument("BigInt", BigInt(rate))(n => (n.pow(99) / n.pow(98)).toInt)
    argument("BigDecimal", BigDecimal(rate))(n => Set(n, n + 1, n + 2, n + 3, n + 4).min.toInt)
    argument("Regex", s"a{$rate}".r)(_.findFirstIn("aaaaa").get.length)
    argument("Duration", rate.seconds)(_.toSeconds)
    argument("Enumeration", Colour(rate))(colour => Colour.withName(colour.toString).id * Colour.values.size / 4)
    argument("function", (n: Int) => n * rate)(_(1))
    argument("partial function", { case 1 => rate }: PartialFunction[Int, Int])(_(1))
    argument("asScala", java.util.List.of(rate).asScala)(_.head)
    argument("view", List(1).view.map(_ * rate))(_.head)

    result("case class", rate)(Order("a", _, List("x", "y")))
    result("sequences", rate)(n => (List.fill(50000)(n), Vector.fill(2000)(n), Queue(n), ArraySeq(n), 1 to n, Nil, Vector.empty))
    result("tables", rate)(n => ((1 to 99).groupBy(_ % (n * 5)), Set.range(0, n * 9), TreeMap(n -> n), ListMap(n -> n), BitSet(n), Map.empty))
    result("tables of enums", rate)(n => (DayOfWeek.values.map(_ -> n).toMap, DayOfWeek.values.toSet, mutable.Set.from(DayOfWeek.values)))
    result("mutable", rate)(n => (mutable.ArrayBuffer(n), mutable.ListBuffer(n), mutable.Map(n -> n), mutable.LinkedHashSet(n)))
    result("objects", rate)(n => (Skipped, Marker, None, (), Colour.Red, Priced(n)))
    result("values", rate)(n => (Cents(n), BigInt(n), BigDecimal(n), n.seconds, Success(n), Left(n), Symbol("a")))
    result("LazyList", rate)(n => LazyList.from(n).take(3))
    test("result withDefaultValue")(store.call(() => Map("a" -> 1).withDefaultValue(rate)).apply("b"))
    test("result function")(store.call(() => (n: Int) => n * rate).apply(1))

    test("state left out")(new Counted(rate, new StringBuilder(System.nanoTime.toString)).price())
    test("captured var") {
      var total = 0
      total += rate
      store.call(() => total)
    }
    test("by name")(cached(rate))
    val shop = store.create(classOf[Shop], Int.box(rate))
    test("create")(shop.price())
    test("wrap")(store.wrap(classOf[Pricing], new FlatPricing(rate)).price(Order("a", 1)))
    test("method of a trait")(store.create(classOf[Sale], Int.box(rate)).discount())
    test("Future")(await(store.call(() => Future(rate))))
    test("Future with a context")(await(shop.inContext(1)))
    test("Future that failed before") {
      val start = Promise[Unit]()
      val failing = shop.later(start.future)
      start.failure(new java.io.IOException)
      await(failing.recoverWith { case _: java.io.IOException => shop.later(Future.unit) })
    }
  }
}

object Woven {
  @Memoize def price(rate: Int): Int = rate

  /** Only the agent can tell which file this is. */
  @Memoize def hiddenRead(): String = scala.io.Source.fromFile("txt.etar/atad".reverse).mkString

  @Memoize def readLater(): Future[String] = Future(scala.io.Source.fromFile("txt.etar/atad".reverse).mkString)

  @Memoize def ofProperty(): Int = property()

  @Memoize def ofVariable(): Int = variable()

  def run(rate: Int): Unit = {
    test("woven object")(price(rate))
    test("woven read")(hiddenRead())
    test("woven Future")(Await.result(readLater(), 1.minute))
    test("woven property")(ofProperty())
    test("woven variable")(ofVariable())
    test("woven trait")(new Sale(rate).discount())
  }
}

object Refusals {
  final class Closed {
    @Memoize def price(): Int = 1
  }

  class Reading(input: java.io.Reader) {
    def first(): Int = store.call(() => input.read())
  }

  def run(): Unit = {
    test("final class")(store.create(classOf[Closed]))
    test("object")(store.create(Woven.getClass))
    test("field")(new Reading(new java.io.StringReader("a")).first())
    test("lambda") {
      val supplier: java.util.function.IntSupplier = () => 1
      store.call(() => supplier.getAsInt)
    }
  }
}
