/* tools/msafe/explain/page.c: the totals, then the listings. The page has no script and fetches nothing, and
 * its policy forbids both. */
#include "tools/msafe/explain/page.h"

#include "tools/common/installation.h"
#include "tools/common/shell.h"
#include "tools/common/text_file.h"
#include "tools/msafe/explain/html.h"
#include "tools/msafe/explain/listing.h"

#include <stdlib.h>

static const struct {
    Verdict verdict;
    const char *meaning;
} columns[VERDICT_COUNT] = {
    {VERDICT_PROVED, "nothing is tested at run time"},
    {VERDICT_MERGED, "another access's check covers it"},
    {VERDICT_HOISTED, "tested once, outside its loop"},
    {VERDICT_CHECKED, "tested where it happens"},
};

static void print_title(const Survey *survey) {
    size_t sources = 0;
    FOR_EACH (file, survey->files) sources += file->is_source;
    fputs("Memory checks", stdout);
    if (!sources) return;
    fputs(" in ", stdout);
    html_print(survey->files.items[0].path);
    if (sources > 1) printf(" and %zu more", sources - 1);
}

static void print_head(const Survey *survey) {
    puts("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
         "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
         "'unsafe-inline'\">\n"
         "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
         "<meta name=\"generator\" content=\"msafe " MSAFE_VERSION "\">");
    fputs("<title>", stdout);
    print_title(survey);
    char *style = text_file_read(installation_file("explain.css"), "style sheet", 1);
    printf("</title>\n<style>\n%s</style>\n</head>\n", style);
    free(style);
}

static void print_bar(const Totals *totals) {
    fputs("<div class=\"bar\">", stdout);
    for (size_t i = 0; i < VERDICT_COUNT; i++)
        if (totals->of[columns[i].verdict])
            printf("<span class=\"%s\" style=\"flex:%zu\"></span>", verdict_name(columns[i].verdict),
                   totals->of[columns[i].verdict]);
    fputs("</div>", stdout);
}

static void print_summary(const Survey *survey, Words arguments) {
    const Totals *totals = &survey->totals;
    fputs("<header>\n<h1>", stdout);
    print_title(survey);
    printf("</h1>\n<p>The optimized code has %zu %s", totals->all, totals->all == 1 ? "access" : "accesses");
    fputs(arguments.count ? ", compiled with <code>" : "", stdout);
    for (size_t i = 0; i < arguments.count; i++) {
        if (i) putchar(' ');
        html_print(shell_word(arguments.at[i]));
    }
    fputs(arguments.count ? "</code>" : "", stdout);
    puts(". Inlining and unrolling copy an access, and one that the optimizer deletes has no mark.</p>");
    print_bar(totals);
    puts("\n</header>");
}

/* The style sheet hides the notes of a verdict whose box is cleared, which needs the boxes before <main>. */
static void print_legend(const Totals *totals) {
    for (size_t i = 0; i < VERDICT_COUNT; i++)
        printf("<input type=\"checkbox\" id=\"%s\" checked>\n", verdict_name(columns[i].verdict));
    puts("<nav>");
    for (size_t i = 0; i < VERDICT_COUNT; i++) {
        const char *name = verdict_name(columns[i].verdict);
        printf("<label class=\"%s\" for=\"%s\"><b>%zu %s</b> <span>%s</span></label>\n", name, name,
               totals->of[columns[i].verdict], name, columns[i].meaning);
    }
    puts("</nav>");
}

static void open_table(const char *id, const char *title, const char *headings) {
    printf("<h2>%s</h2>\n<div class=\"table\"><table id=\"%s\">\n<thead><tr>%s<th>accesses</th>", title, id,
           headings);
    for (size_t i = 0; i < VERDICT_COUNT; i++) printf("<th>%s</th>", verdict_name(columns[i].verdict));
    puts("<th></th></tr></thead>\n<tbody>");
}

static void close_row(const Totals *totals) {
    printf("<td>%zu</td>", totals->all);
    for (size_t i = 0; i < VERDICT_COUNT; i++) printf("<td>%zu</td>", totals->of[columns[i].verdict]);
    fputs("<td>", stdout);
    print_bar(totals);
    puts("</td></tr>");
}

static void print_functions(const Survey *survey) {
    open_table("functions", "Functions, those with most checks first",
               "<th class=\"name\">function</th><th class=\"name\">file</th>");
    FOR_EACH (function, survey->functions) {
        printf("<tr><td class=\"name\"><a href=\"#" LINE_ID "\">", function->file, function->line);
        html_print(function->name);
        fputs("</a></td><td class=\"name\">", stdout);
        html_print(survey->files.items[function->file].path);
        fputs("</td>", stdout);
        close_row(&function->totals);
    }
    puts("</tbody></table></div>");
}

static void print_files(const Survey *survey) {
    open_table("files", "Files", "<th class=\"name\">file</th>");
    FOR_EACH (file, survey->files) {
        printf("<tr><td class=\"name\"><a href=\"#f%td\">", file - survey->files.items);
        html_print(file->path);
        fputs("</a></td>", stdout);
        close_row(&file->totals);
    }
    puts("</tbody></table></div>");
}

void page_print(const Survey *survey, Words arguments) {
    print_head(survey);
    puts("<body>");
    print_summary(survey, arguments);
    print_legend(&survey->totals);
    puts("<main>");
    if (survey->functions.count) print_functions(survey);
    if (survey->files.count > 1) print_files(survey);
    for (size_t i = 0; i < survey->files.count; i++) {
        printf("<h2 id=\"f%zu\">", i);
        html_print(survey->files.items[i].path);
        puts("</h2>");
        listing_print(&survey->files.items[i], i);
    }
    puts("</main>\n</body>\n</html>");
}
