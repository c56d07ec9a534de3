package jobs

import dev.memostore.{Memoize, NotKey}
import jobs.Main._
import scala.annotation.meta.field

class Tariff(factor: Int) {
  lazy val rate: List[Int] = List(factor * file())
  lazy val limits = new Limits
}

/** The compiler clears a private field once the one lazy value that reads it is filled. */
class Parsed(text: String) {
  lazy val rate: Int = text.toInt

  def first(): Int = store.call(() => rate)
  def second(): Int = store.call(() => rate + 0)
}

object Parsing {
  private[this] val text = Lazies.arguments.head
  lazy val rate: Int = text.toInt
  val nested = new Parsed(Lazies.arguments.head)
}

final case class Basket(amounts: List[Int]) {
  lazy val total: Int = amounts.sum
  lazy val sorted: List[Int] = amounts.sorted
}

trait Rated {
  lazy val inherited: Int = file()
}

class Report(rate: Int) extends Rated {
  private lazy val never: Int = sys.error("An unused value was evaluated")
  private lazy val fromField = Array(rate)
  private lazy val fromFile = file()
  @transient private lazy val unsent = List(rate)
  lazy val limits = new Limits

  def unused(): Int = never
  def plain(): Int = store.call(() => rate)
  def ofField(): Int = store.call(() => fromField.head)
  def ofFieldAgain(): Int = store.call(() => fromField.last)
  def ofFile(): Int = store.call(() => fromFile)
  def ofTrait(): Int = store.call(() => inherited)
  def ofTransient(): Int = store.call(() => unsent.head)
  def ofLimits(): Int = store.call(() => limits.most)
  @Memoize def annotated(): Int = fromField.head
}

object Lazies {
  var input = 0
  @(NotKey @field) var arguments: List[String] = Nil
  lazy val fromProperty: Int = property()
  lazy val fromFile: List[Int] = List(file())
  lazy val fromSetting: Int = input
  lazy val filledEarly: Int = input
  lazy val limits = new Limits
  lazy val table = scala.collection.mutable.Map("a" -> 0)
  lazy val memoized: Int = store.call(() => file())
  val nested = new Tariff(1)

  def run(rate: Int): Unit = {
    input = rate
    arguments = List(rate.toString)
    test("cleared input of an object")(store.call(() => Parsing.rate))
    test("cleared input of an object again")(store.call(() => Parsing.rate + 0))
    test("cleared input in a setting")(store.call(() => Parsing.nested.rate))
    test("cleared input in a setting again")(store.call(() => Parsing.nested.rate + 0))
    test("lazy property")(store.call(() => fromProperty))
    test("lazy file")(store.call(() => fromFile.head))
    test("lazy file again")(store.call(() => fromFile.last))
    test("lazy setting")(store.call(() => fromSetting))
    test("lazy in a setting")(store.call(() => nested.rate.head))
    test("lazy in a setting again")(store.call(() => nested.rate.last))
    test("lazy in a setting, changed") {
      nested.limits.most = rate
      store.call(() => nested.limits.most)
    }
    test("lazy filled before its input changed") {
      filledEarly
      input = 0
      store.call(() => filledEarly)
    }
    test("lazy table changed") {
      table("a") = rate
      store.call(() => table("a"))
    }
    test("lazy setting changed after it was filled") {
      def most(): Int = store.call(() => limits.most)
      val before = most()
      limits.most = rate
      before + most()
    }

    val parsed = new Parsed(rate.toString)
    test("cleared input")(parsed.first())
    test("cleared input again")(parsed.second())
    test("lazy call")(store.call(() => memoized))
    test("lazy call again")(store.call(() => memoized + 0))
    test("lazy unused")(new Report(rate).plain())
    val report = new Report(rate)
    test("lazy field")(report.ofField())
    test("lazy field again")(report.ofFieldAgain())
    test("lazy state from a file")(new Report(0).ofFile())
    test("lazy of a trait")(new Report(0).ofTrait())
    test("lazy and transient")(new Report(rate).ofTransient())
    test("lazy in a subclass")(store.create(classOf[Report], Int.box(rate)).annotated())
    test("lazy state changed after it was filled") {
      val changing = new Report(0)
      val before = changing.ofLimits()
      changing.limits.most = rate
      before + changing.ofLimits()
    }
    test("lazy argument")(store.named("total").function[Basket, Int](b => b.total * b.sorted.size).apply(Basket(List(rate))))
    test("lazy result passed on") {
      val basket = store.call(() => Basket(List(rate)))
      store.call(() => basket.total)
    }
    test("lazy local") {
      lazy val local = List(rate)
      lazy val number = file()
      store.call(() => local.head + number - rate)
    }
    LazyInputs.run(rate)
  }
}
