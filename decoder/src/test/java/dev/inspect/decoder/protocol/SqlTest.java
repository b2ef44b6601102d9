package dev.inspect.decoder.protocol;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.inspect.decoder.protocol.sql.Sql;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import org.junit.jupiter.api.Test;

class SqlTest {
  private static Sql postgres(String text) {
    return Sql.of(text, Sql.Dialect.POSTGRES);
  }

  private static Sql mysql(String text) {
    return Sql.of(text, Sql.Dialect.MYSQL);
  }

  @Test
  void anOperationHasNoParticulars() {
    assertEquals(
        "SELECT * FROM t WHERE id = ?",
        postgres(" SELECT *\n  FROM t /* a /* b */ */ WHERE id = 7; -- x").operation());
    assertEquals(
        "SELECT ?, ?, ?, \"a 1\", t2.c3, a-?",
        postgres("SELECT 'it''s', E'\\'', $x$ ' $x$, \"a 1\", t2.c3, a-1.5e-3").operation());
    assertEquals(
        "SELECT ?, ?, `a 1` FROM t WHERE n = ?",
        mysql("SELECT \"a\", 'b\\'', `a 1` FROM t WHERE n = -0x1f # x").operation());
    assertEquals("SET a = a + ?", postgres("SET a = a + -5").operation());
    assertEquals("SELECT ?, ?", postgres("SELECT 'c:\\', $12").operation());
  }

  @Test
  void listsOfAnyLengthAreOneOperation() {
    assertEquals("a IN (?) AND f(?, ?)", postgres("a IN (1, 2,3) AND f(1, 2)").operation());
    assertEquals("a in(?) OR b", mysql("a in(" + "1, ".repeat(20_000) + "2) OR b").operation());
    assertEquals(
        "INSERT t VALUES (?, now())",
        mysql("INSERT t VALUES (1, now()), (2, now()),('x', now())").operation());
  }

  @Test
  void passwordsAreMasked() {
    assertEquals(
        "alter user a password '***'; select 'b'",
        postgres("alter user a password $$x$$; select 'b'").masked());
    assertEquals("ALTER USER a PASSWORD '***'", postgres("ALTER USER a PASSWORD \"x\"").masked());
    assertEquals("DO '***'", postgres("DO $$ BEGIN CREATE ROLE a PASSWORD 'x'; END $$").masked());
    assertEquals(
        "SELECT dblink('***', 'q')", postgres("SELECT dblink('postgres://a:x@h/d', 'q')").masked());
    assertEquals(
        "CREATE USER 'a'@'%' IDENTIFIED WITH p AS '***'",
        mysql("CREATE USER 'a'@'%' IDENTIFIED WITH p AS 0x2a").masked());
    assertEquals(
        "/*!50001 SET PASSWORD = '***' */", mysql("/*!50001 SET PASSWORD = 'x' */").masked());
    assertEquals(
        "CHANGE MASTER TO MASTER_PASSWORD='***'",
        mysql("CHANGE MASTER TO MASTER_PASSWORD='x").masked());
    assertFalse(postgres("SELECT 'http://h:80/a@b'").secret());
  }

  @Property(tries = 2000, seed = "1")
  void anyTextHasAnOperation(
      @ForAll
          @Chars({'\'', '"', '$', '(', ')', ',', ' ', '-', '/', '*', '\\', '1', 'e', 'i', 'n', ';'})
          String text) {
    assertFalse(postgres(text).operation().contains("'") && !text.contains("\""));
    assertFalse(mysql(text).operation().contains("'"));
  }
}
