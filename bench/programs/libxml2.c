/* bench/programs/libxml2.c: libxml2 writes a catalogue, parses it into a tree, validates it, queries it
 * with XPath, saves it, and streams through it. */
#include "bench/programs/support.h"

#include <libxml/parser.h>
#include <libxml/xmlreader.h>
#include <libxml/xmlwriter.h>
#include <libxml/xpath.h>
#include <stdlib.h>

enum { BOOKS = 10000, NAMES = 5000, DOCUMENTS = 4 };

static const char prologue[] = "<!DOCTYPE catalogue [<!ELEMENT catalogue (book*)>"
                               "<!ELEMENT book (author+, price, summary)>"
                               "<!ATTLIST book id ID #REQUIRED year CDATA #IMPLIED>"
                               "<!ELEMENT author (#PCDATA)><!ELEMENT price (#PCDATA)>"
                               "<!ELEMENT summary (#PCDATA)>]>\n";

static const char *const queries[] = {
    "count(//book[@year > 1990 and price < 30])",
    "sum(/catalogue/book/price)",
    "count(//author[starts-with(., 'ta')]/..)",
    "string(//book[contains(summary, 'tena')][last()]/@id)",
};

static void write_book(xmlTextWriterPtr writer, int number, Random *random) {
    xmlTextWriterStartElement(writer, BAD_CAST "book");
    xmlTextWriterWriteFormatAttribute(writer, BAD_CAST "id", "b%d", number);
    xmlTextWriterWriteFormatAttribute(writer, BAD_CAST "year", "%u", 1900 + random_below(random, 125));
    for (int authors = 1 + random_below(random, 3); authors > 0; authors--) {
        char name[WORD_CAPACITY];
        spell_word(random_skewed(random, NAMES), name);
        xmlTextWriterWriteFormatElement(writer, BAD_CAST "author", "%s & Søn", name);
    }
    xmlTextWriterWriteFormatElement(writer, BAD_CAST "price", "%u.50", random_below(random, 90));
    char *summary = generate_text(random, 20 + random_below(random, 300));
    xmlTextWriterWriteElement(writer, BAD_CAST "summary", BAD_CAST summary);
    free(summary);
    xmlTextWriterEndElement(writer);
}

static xmlBufferPtr write_catalogue(Random *random) {
    xmlBufferPtr buffer = allocated(xmlBufferCreate());
    xmlBufferSetAllocationScheme(buffer, XML_BUFFER_ALLOC_DOUBLEIT);
    xmlTextWriterPtr writer = allocated(xmlNewTextWriterMemory(buffer, 0));
    xmlTextWriterSetIndent(writer, 1);
    xmlTextWriterWriteRaw(writer, BAD_CAST prologue);
    xmlTextWriterStartElement(writer, BAD_CAST "catalogue");
    for (int number = 0; number < BOOKS; number++) write_book(writer, number, random);
    require(xmlTextWriterEndDocument(writer) >= 0, "the catalogue is written");
    xmlFreeTextWriter(writer);
    return buffer;
}

static uint64_t query(xmlDocPtr document) {
    xmlXPathContextPtr context = allocated(xmlXPathNewContext(document));
    uint64_t digest = 0;
    for (size_t i = 0; i < COUNT_OF(queries); i++) {
        xmlXPathObjectPtr result = allocated(xmlXPathEval(BAD_CAST queries[i], context));
        xmlChar *text = xmlXPathCastToString(result);
        digest = mix_bytes(digest, text, xmlStrlen(text));
        xmlFree(text);
        xmlXPathFreeObject(result);
    }
    xmlXPathFreeContext(context);
    return digest;
}

static uint64_t use_as_tree(const char *text, int size) {
    xmlParserCtxtPtr parser = allocated(xmlNewParserCtxt());
    xmlDocPtr document = xmlCtxtReadMemory(parser, text, size, NULL, NULL, XML_PARSE_DTDVALID);
    require(document != NULL && parser->valid, "the catalogue is valid");
    xmlFreeParserCtxt(parser);
    uint64_t digest = query(document);
    xmlChar *saved;
    xmlDocDumpMemory(document, &saved, &size);
    digest = mix_bytes(digest, saved, size);
    xmlFree(saved);
    xmlFreeDoc(document);
    return digest;
}

static uint64_t use_as_stream(const char *text, int size) {
    xmlTextReaderPtr reader = allocated(xmlReaderForMemory(text, size, NULL, NULL, 0));
    uint64_t digest = 0;
    while (xmlTextReaderRead(reader) == 1)
        digest = mix(digest, xmlTextReaderNodeType(reader) + xmlStrlen(xmlTextReaderConstValue(reader)));
    xmlFreeTextReader(reader);
    return digest;
}

int main(void) {
    Random random = {34};
    for (int i = 0; i < DOCUMENTS; i++) {
        xmlBufferPtr buffer = write_catalogue(&random);
        const char *text = (const char *)xmlBufferContent(buffer);
        print_digest("tree", use_as_tree(text, xmlBufferLength(buffer)));
        print_digest("stream", use_as_stream(text, xmlBufferLength(buffer)));
        xmlBufferFree(buffer);
    }
    xmlCleanupParser();
    return 0;
}
