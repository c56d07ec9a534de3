package jobs

import jobs.Main.*
import scala.annotation.threadUnsafe
import scala.io.Source

enum Size:
  case None, Small, Medium, Large

enum Planet(val moons: Int):
  case Mars extends Planet(2)
  case Other extends Planet(3)

enum Level extends Enum[Level]:
  case None, Low, Middle, High

enum Shape derives CanEqual:
  case Point
  case Square(side: Int)

object Units:
  opaque type Metres = Int
  def metres(count: Int): Metres = count
  extension (length: Metres) def count: Int = length

final case class Scale(factor: Int)

trait Weigher[A]:
  def weigh(value: A): Int

trait Costed(val price: Int)

var topRate = 0
var topRates = List.empty[Int]
val topProperty = List(property())
lazy val topLazy = List(file())
lazy val topName = "data/rate.txt"
def topRead(name: String): Int = Source.fromFile(name).mkString.toInt
def scaled(count: Int)(using scale: Scale): Int = count * scale.factor
inline def inlined[T](inline body: T): T = store.call(() => body)
extension (count: Int) def rated: Int = count * topRate

object Givens:
  given Scale = Scale(file())
  given Weigher[String] with
    def weigh(value: String): Int = value.length * topRate

class Lazily(text: String, rate: Int):
  @threadUnsafe lazy val unsafe: List[Int] = List(rate)
  lazy val absent: String = if text.isEmpty then text else null
  given scale: Scale = Scale(rate)
  object Inner:
    val value: Int = rate

  def ofUnsafe(): Int = store.call(() => unsafe.head)
  def ofUnsafeAgain(): Int = store.call(() => unsafe.last)
  def ofNull(): Int = store.call(() => Option(absent).fold(rate)(_.length))
  def ofNullAgain(): Int = store.call(() => if absent == null then rate else 0)
  def ofGiven(): Int = store.call(() => scaled(1))
  def ofInner(): Int = store.call(() => Inner.value)
  def ofInnerAgain(): Int = store.call(() => Inner.value + 0)

/** Its key is made while the value is being computed. */
class Filling(rate: Int):
  lazy val value: Int = store.call(() => compute())
  def compute(): Int = rate

class Facade(val lazily: Lazily):
  export lazily.scale

@main def launch(rate: Int): Unit =
  val rates = List(rate)
  test("@main")(store.call(() => rates.head))

/** Scala 3 runs its statements as the object is initialized. */
object Script extends App:
  val rates = List(topRate)
  val started = System.nanoTime
  test("App")(store.call(() => rates.head))

object Early:
  val failure: Int = sys.error("An unused object was initialized")

/** Only what a function reaches may count, although the compiler hands these classes to reflection. */
object Mixed:
  val started = System.nanoTime
  lazy val rate: Int = topRate
  def unused(): Long = Early.failure + started

class Partly(rate: Int, input: java.io.Reader):
  lazy val doubled: Int = rate * 2
  def unused(): Int = input.read() + Early.failure
  def half(): Int = store.call(() => doubled / 2)

/** The forms that only Scala 3 has. */
object Dialect:
  var size = Size.None
  var level = Level.None
  var shape: Shape = Shape.Point
  var bySize = Map.empty[Size, Int]

  def run(rate: Int): Unit =
    enums(rate)
    topLevel(rate)
    givens(rate)
    lazies(rate)

  private def enums(rate: Int): Unit =
    import Values.{argument, result}
    size = Size.fromOrdinal(rate)
    level = Level.fromOrdinal(rate)
    shape = Shape.Square(rate)
    bySize = Size.values.map(_ -> rate).toMap
    argument("enum", size)(_.ordinal)
    argument("enum with a parameter", Planet.fromOrdinal(rate - 2))(_.moons)
    argument("Java enum", level)(_.ordinal)
    argument("enum case", shape) { case Shape.Square(side) => side; case Shape.Point => 0 }
    argument("Map of Scala's enums", (Size.values ++ Planet.values).map(_ -> rate).toMap)(_(Size.Small))
    argument("opaque type", Units.metres(rate))(_.count)
    argument("IArray", IArray(rate))(_.head)
    argument("long tuple", rate *: (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22))(_.head)
    argument("trait with a parameter", new Costed(rate) {})(_.price)
    result("enums", rate)(n => (Size.fromOrdinal(n), Planet.Mars, Level.fromOrdinal(n), Shape.Point, Shape.Square(n)))
    result("tables of Scala's enums", rate)(n => ((Size.values ++ Planet.values).map(_ -> n).toMap, Level.values.toSet))
    test("var enum")(store.call(() => size.ordinal))
    test("var Java enum")(store.call(() => level.ordinal))
    test("var enum case")(store.call(() => shape match { case Shape.Square(side) => side; case _ => 0 }))
    test("var Map of Scala's enums")(store.call(() => bySize(Size.Large)))

  private def topLevel(rate: Int): Unit =
    topRate = rate
    topRates = List(rate)
    test("top-level var")(store.call(() => topRate))
    test("top-level List")(store.call(() => topRates.head))
    test("top-level val")(store.call(() => topProperty.head))
    test("top-level lazy val")(store.call(() => topLazy.head))
    test("top-level lazy val again")(store.call(() => topLazy.last))
    test("top-level def")(store.call(() => topRead("data/rate.txt")))
    test("name in a lazy val")(store.call(() => topRead(topName)))
    test("extension")(store.call(() => 1.rated))
    test("inline")(inlined(rate))
    launch(rate)
    Script.main(Array())

  private def givens(rate: Int): Unit =
    locally:
      import Givens.given
      test("given")(store.call(() => scaled(1)))
      test("given again")(store.call(() => summon[Scale].factor))
      test("given instance")(store.call(() => summon[Weigher[String]].weigh("a")))
    locally:
      given Scale = Scale(rate)
      test("local given")(store.call(() => scaled(1)))
    Values.argument[Scale ?=> Int]("context function", scaled(rate))(_(using Scale(1)))

  private def lazies(rate: Int): Unit =
    val lazily = Lazily("a", rate)
    test("@threadUnsafe")(lazily.ofUnsafe())
    test("@threadUnsafe again")(lazily.ofUnsafeAgain())
    test("lazy null")(lazily.ofNull())
    test("lazy null again")(lazily.ofNullAgain())
    test("given in a class")(lazily.ofGiven())
    test("inner object")(lazily.ofInner())
    test("inner object again")(lazily.ofInnerAgain())
    test("lazy val under way")(Filling(rate).value)
    val facade = Facade(Lazily("a", rate))
    test("export")(store.call(() => facade.scale.factor))
    test("object with unused members")(store.call(() => Mixed.rate))
    test("class with unused members")(Partly(rate, java.io.StringReader("")).half())
