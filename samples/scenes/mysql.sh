#!/usr/bin/env bash
# MariaDB on an unusual port. Its own client sends queries, a file, a wrong password, compressed packets and
# TLS; MySQL's and MariaDB's JDBC drivers prepare statements, and have results end the newer way.
# Needs mariadb-server.
# Maven: com.mysql:mysql-connector-j:9.7.0 org.mariadb.jdbc:mariadb-java-client:3.5.11
openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=db.test -keyout key -out cert 2>/dev/null
mariadb-install-db --no-defaults --datadir="$PWD/data" --user=root --skip-test-db >/dev/null
mariadbd --no-defaults --datadir="$PWD/data" --user=root --socket="$PWD/socket" --bind-address=127.0.0.1 --port=6001 \
  --skip-name-resolve --ssl-cert="$PWD/cert" --ssl-key="$PWD/key" 2>server.log &
await grep -q 'ready for connections' server.log
mariadb --no-defaults -S socket -e "CREATE DATABASE shop; GRANT ALL ON *.* TO shop IDENTIFIED BY 's3cret'"
printf '2\tteapot\t\\N\t\\N\n' >items.tsv
cat >Client.java <<'JAVA'
import java.sql.*;

class Client {
  public static void main(String[] urls) throws Exception {
    for (String url : urls) {
      try (Connection db = DriverManager.getConnection(url, "shop", "s3cret");
          PreparedStatement find = db.prepareStatement("SELECT * FROM items WHERE id = ? AND name <> ?")) {
        for (int id = 1; id <= 2; id++) {
          find.setInt(1, id);
          find.setString(2, "cup");
          find.executeQuery().close();
        }
      }
    }
  }
}
JAVA
capture lo
client=(mariadb --no-defaults -h 127.0.0.1 -P 6001 -u shop -D shop)
{
  "${client[@]}" -ps3cret --skip-ssl --force --local-infile <<'SQL' || true
CREATE TABLE items (id int PRIMARY KEY, name text, price decimal(6, 2), added datetime);
INSERT INTO items VALUES (1, 'kettle', 24.50, '2024-02-29 12:00:00');
LOAD DATA LOCAL INFILE 'items.tsv' INTO TABLE items;
SELECT * FROM items WHERE id IN (1, 2);
SELECT * FROM nothing;
ALTER USER shop IDENTIFIED BY 's3cret';
DELIMITER //
SELECT 1; SELECT 2//
SQL
  "${client[@]}" -pwrong --skip-ssl -e 'SELECT 1' || true
  "${client[@]}" -ps3cret --skip-ssl --compress -e "SELECT name, REPEAT('ab', 40) AS filler FROM items"
  "${client[@]}" -ps3cret --ssl -e 'SELECT 1'
} >/dev/null 2>&1
java Client.java 'jdbc:'{mysql,mariadb}'://127.0.0.1:6001/shop?useServerPrepStmts=true&sslMode=DISABLED'
