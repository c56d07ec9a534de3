package jobs

import jobs.Main._
import scala.collection.mutable

class Limits(var most: Int = 0)

trait Defaults {
  val inherited: List[Int] = List(property())
  var assigned: Vector[Int] = Vector.empty
}

object Settings extends Defaults {
  val fromProperty: List[Int] = List(1, property())
  val fromVariable: Vector[Int] = Vector(1, variable())
  val fromFile: Map[String, Int] = (1 to 9).map(n => s"k$n" -> file()).toMap
  var list: List[Order] = Nil
  var long: List[Int] = Nil
  var vector: Vector[Int] = Vector.empty
  var map: Map[String, Int] = Map.empty
  var byDay: Map[java.time.DayOfWeek, Int] = Map.empty
  var set: Set[Int] = Set.empty
  var option: Option[Limits] = None
  var regex = "".r
  var amount: BigDecimal = 0
  var colour = Colour.Red
  var function: Int => Int = identity
  var number = 0
  val buffer = mutable.ArrayBuffer.empty[Int]
  val table = mutable.Map.empty[String, Int]
  val cache = mutable.Map.empty[Int, Int]

  def run(rate: Int): Unit = {
    list = List(Order("a", rate), Order("b", 0))
    long = List.fill(20000)(0) :+ rate
    vector = Vector.fill(99)(0) :+ rate
    map = (1 to 9).map(n => s"k$n" -> rate).toMap
    byDay = java.time.DayOfWeek.values.map(_ -> rate).toMap
    set = (1 to 9).map(_ * rate).toSet
    option = Some(new Limits(rate))
    regex = s"a{$rate}".r
    amount = rate
    colour = Colour(rate)
    function = _ * rate
    number = rate
    assigned = Vector(rate)
    buffer += rate
    table("a") = rate

    test("val List")(store.call(() => fromProperty.last))
    test("val Vector")(store.call(() => fromVariable.last))
    test("val Map")(store.call(() => fromFile("k1")))
    test("val of a trait")(store.call(() => inherited.head))
    test("var of a trait")(store.call(() => assigned.head))
    test("var List")(store.call(() => list.map(_.amount).sum))
    test("var long List")(store.call(() => long.last))
    test("var Vector")(store.call(() => vector.last))
    test("var Map")(store.call(() => map("k9")))
    test("var Map of enums")(store.call(() => byDay.values.head))
    test("var Set")(store.call(() => set.min))
    test("var Option")(store.call(() => option.get.most))
    test("var Regex")(store.call(() => regex.findFirstIn("aaaaa").get.length))
    test("var BigDecimal")(store.call(() => amount.toInt))
    test("var Enumeration")(store.call(() => colour.id))
    test("var function")(store.call(() => function(1)))
    test("ArrayBuffer")(store.call(() => buffer.sum))
    test("mutable Map")(store.call(() => table("a")))
    test("cache")(store.call(() => cache.getOrElseUpdate(1, number)))
    test("cache again")(store.call(() => cache.getOrElseUpdate(2, number)))
    test("changed between calls") {
      def first(): Int = store.call(() => buffer.head + option.get.most)
      val before = first()
      buffer(0) = 100
      val between = first()
      option.get.most = 100
      before + first() - between - 100
    }
  }
}
