#!/usr/bin/env bash
# psql and psycopg speak to PostgreSQL on an unusual port: SCRAM, simple queries, COPY, a notification,
# prepared statements, binary values, a pipeline that fails, a wrong password, and TLS.
# Needs postgresql and python3-psycopg.
bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
as_owner=(setpriv --reuid postgres --regid postgres --clear-groups)
echo s3cret >password
openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=db.test -keyout key -out cert 2>/dev/null
chown -R postgres .
"${as_owner[@]}" "$bin/initdb" -D data -U shop -A scram-sha-256 --pwfile password -E UTF8 --locale C --no-sync >/dev/null
"${as_owner[@]}" "$bin/postgres" -D data -h 127.0.0.1 -p 6000 -k '' -F -l \
  -c ssl_cert_file="$PWD/cert" -c ssl_key_file="$PWD/key" 2>server.log &
await grep -q 'ready to accept' server.log
capture lo
export PGHOST=127.0.0.1 PGPORT=6000 PGUSER=shop PGDATABASE=postgres PGPASSWORD=s3cret PGSSLMODE=disable
psql -X >/dev/null 2>&1 <<'SQL'
DROP TABLE IF EXISTS items;
CREATE TABLE items (id int PRIMARY KEY, name text, price numeric, added timestamp);
COPY items FROM STDIN;
1	kettle	24.50	2024-02-29 12:00:00
2	teapot	\N	\N
\.
SELECT * FROM items WHERE id IN (1, 2);
SELECT 1 \; SELECT 1 / 0;
COPY items TO STDOUT;
ALTER USER shop PASSWORD 's3cret';
LISTEN news;
NOTIFY news, 'extra';
SQL
/usr/bin/python3 - <<'PYTHON'
import psycopg
with psycopg.connect(autocommit=True) as db:
    for key in (1, 2):
        db.execute("SELECT * FROM items WHERE id = %s", [key], prepare=True, binary=True).fetchall()
    try:
        with db.pipeline():
            for key, name in ((3, "cup"), (1, "twin"), (4, "saucer")):
                db.execute("INSERT INTO items VALUES (%s, %s)", [key, name])
    except psycopg.Error:
        pass
PYTHON
PGPASSWORD=wrong psql -X -c 'SELECT 1' 2>/dev/null || true
PGSSLMODE=require psql -X -c 'SELECT 1' >/dev/null
