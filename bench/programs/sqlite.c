/* bench/programs/sqlite.c: a shop's database in memory: bulk inserts and lookups by prepared statements,
 * one-off statements, reports that join, group and sort, and updates. */
#include "bench/programs/support.h"

#include <sqlite3.h>
#include <stdio.h>

enum { CUSTOMERS = 10000, ORDERS = 80000, LOOKUPS = 40000, ONE_OFFS = 10000, NAMES = 30000, DAYS = 365 };

static const char schema[] =
    "CREATE TABLE customers(id INTEGER PRIMARY KEY, name TEXT, region INTEGER);"
    "CREATE TABLE orders(id INTEGER PRIMARY KEY, customer INTEGER, day INTEGER, cents INTEGER, item TEXT);"
    "CREATE INDEX by_customer ON orders(customer, day);";

static const char reports[] =
    "CREATE INDEX by_item ON orders(item);"
    "SELECT region, count(*), sum(cents) FROM orders JOIN customers c ON c.id = customer GROUP BY 1;"
    "SELECT item, sum(cents) FROM orders GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 100;"
    "SELECT count(DISTINCT customer) FROM orders WHERE item LIKE '%na%' AND day BETWEEN 30 AND 300;"
    "SELECT max(total) FROM (SELECT sum(cents) OVER (PARTITION BY day ORDER BY id) total FROM orders);"
    "UPDATE orders SET cents = cents * 11 / 10, item = upper(item) WHERE day % 3 = 0;"
    "DELETE FROM orders WHERE customer IN (SELECT id FROM customers WHERE region < 10);"
    "PRAGMA integrity_check;";

static sqlite3 *database;
static uint64_t digest;

static sqlite3_stmt *prepare(const char *sql, const char **rest) {
    sqlite3_stmt *statement;
    require(sqlite3_prepare_v2(database, sql, -1, &statement, rest) == SQLITE_OK, "the SQL is valid");
    return statement;
}

static void digest_rows(sqlite3_stmt *statement) {
    while (sqlite3_step(statement) == SQLITE_ROW)
        for (int column = 0; column < sqlite3_column_count(statement); column++) {
            const unsigned char *text = sqlite3_column_text(statement, column);
            digest = mix_bytes(digest, text, sqlite3_column_bytes(statement, column));
        }
    require(sqlite3_reset(statement) == SQLITE_OK, "the statement runs");
}

static void execute(const char *script) {
    while (*script != '\0') {
        sqlite3_stmt *statement = prepare(script, &script);
        digest_rows(statement);
        sqlite3_finalize(statement);
    }
}

/* The statement's parameters are a word, then a number below each limit. */
static void repeat(Random *random, int count, const char *sql, const int limits[]) {
    sqlite3_stmt *statement = prepare(sql, NULL);
    execute("BEGIN");
    for (int i = 0; i < count; i++) {
        char word[WORD_CAPACITY];
        int length = spell_word(random_skewed(random, NAMES), word);
        sqlite3_bind_text(statement, 1, word, length, SQLITE_TRANSIENT);
        for (int next = 2; next <= sqlite3_bind_parameter_count(statement); next++)
            sqlite3_bind_int(statement, next, random_below(random, limits[next - 2]));
        digest_rows(statement);
    }
    execute("COMMIT");
    sqlite3_finalize(statement);
}

int main(void) {
    Random random = {31};
    require(sqlite3_open(":memory:", &database) == SQLITE_OK, "the database opens");
    execute(schema);
    repeat(&random, CUSTOMERS, "INSERT INTO customers(name, region) VALUES(?, ?)", (int[]){50});
    repeat(&random, ORDERS, "INSERT INTO orders(item, customer, day, cents) VALUES(?, ?, ?, ?)",
           (int[]){CUSTOMERS, DAYS, 100000});
    repeat(&random, LOOKUPS,
           "SELECT item, cents FROM orders WHERE item <> ? AND customer = ? ORDER BY day DESC, id LIMIT 3",
           (int[]){CUSTOMERS});
    for (int i = 0; i < ONE_OFFS; i++) {
        char sql[200];
        snprintf(sql, sizeof sql,
                 "SELECT name, max(cents) FROM customers c JOIN orders ON customer = c.id WHERE c.id = %u",
                 random_below(&random, CUSTOMERS));
        execute(sql);
    }
    execute(reports);
    print_digest("rows", digest);
    return sqlite3_close(database);
}
