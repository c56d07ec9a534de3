package jobs

import dev.memostore.Memoize
import java.io.Reader
import java.io.StringReader

class Closed {
    @Memoize fun price() = 1
}

open class HalfOpen {
    @Memoize fun price() = 1
}

open class Effectful {
    @Memoize open suspend fun send() {}
}

class Reading(val input: Reader) {
    fun first() = store.get { input.read() }
}

fun <T> notInline(block: () -> T): T = store.get { block() }

object Discounts {
    var usual: (Int) -> Int = { it }
}

object Rules {
    val byName = mutableMapOf<String, (Int) -> Int>()
}

/** These are warned of, and not refused. */
fun staticLambdas() {
    Discounts.usual = { it - 1 }
    Rules.byName["tax"] = { it + 1 }
    case("in a field") { store.get { Discounts.usual(3) } }
    case("in a map") { store.get { Rules.byName.getValue("tax")(1) } }
}

fun refusals() {
    case("final class") { store.create(Closed::class.java) }
    case("final method") { store.create(HalfOpen::class.java) }
    case("Unit") { store.create(Effectful::class.java) }
    case("lambda") { notInline { 1 } }
    case("property") { Reading(StringReader("a")).first() }
}
