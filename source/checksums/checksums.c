/* Remembers the SHA-256 of files in a database, and says which have changed since. */
#include <openssl/evp.h>
#include <sqlite3.h>
#include <stdio.h>

/* Returns the digest's length, or 0 if the file cannot be read. */
static unsigned digest_file(const char *path, unsigned char *digest)
{
    unsigned char block[65536];
    unsigned length = 0;
    size_t got;
    FILE *file = fopen(path, "rb");
    EVP_MD_CTX *context = EVP_MD_CTX_new();
    if (file && EVP_DigestInit(context, EVP_sha256())) {
        while ((got = fread(block, 1, sizeof block, file)) > 0)
            EVP_DigestUpdate(context, block, got);
        if (!ferror(file))
            EVP_DigestFinal(context, digest, &length);
    }
    EVP_MD_CTX_free(context);
    if (file)
        fclose(file);
    return length;
}

int main(int count, char **words)
{
    static const char record[] = "insert into files values (?1, ?2) on conflict do update set digest = ?2 where digest != ?2";
    unsigned char digest[EVP_MAX_MD_SIZE];
    sqlite3 *database;
    sqlite3_stmt *statement;
    int index, status = 0;

    if (count < 3) {
        fputs("Usage: checksums DATABASE FILE...\n", stderr);
        return 2;
    }
    if (sqlite3_open(words[1], &database) ||
        sqlite3_exec(database, "create table if not exists files (path primary key, digest)", NULL, NULL, NULL) ||
        sqlite3_prepare_v2(database, record, -1, &statement, NULL)) {
        fprintf(stderr, "%s: %s\n", words[1], sqlite3_errmsg(database));
        return 1;
    }
    for (index = 2; index < count; index++) {
        unsigned length = digest_file(words[index], digest);
        sqlite3_bind_text(statement, 1, words[index], -1, SQLITE_STATIC);
        sqlite3_bind_blob(statement, 2, digest, length, SQLITE_STATIC);
        if (length == 0 || sqlite3_step(statement) != SQLITE_DONE) {
            fprintf(stderr, "%s cannot be recorded\n", words[index]);
            status = 1;
        } else
            printf("%s %s\n", sqlite3_changes(database) ? "new " : "same", words[index]);
        sqlite3_reset(statement);
    }
    sqlite3_finalize(statement);
    sqlite3_close(database);
    return status;
}
