/* instrument/emit/label.h: names objects for reports. */
#ifndef MSAFE_LABEL_H
#define MSAFE_LABEL_H

#include "instrument/emit/emit.h"

/* The MsafeLabel of an alloca, a by-value parameter or a global variable. */
Value label_of(Emitter *emitter, Value definition);

/* On the alloca of a MSAFE_OUTER_LOCAL. */
#define OUTER_METADATA "msafe.outer"

/* The MsafeLabel of an array member. */
Value member_label(Emitter *emitter, const char *name);

/* Once units are merged, only this note tells the file of a global that has no debug information. */
#define UNIT_FILE_NOTE "msafe.file"
void note_unit_file(Emitter *emitter, Value global);

/* A constant MsafeObject. */
Value object_record(Emitter *emitter, Value base, uint64_t size, Value definition);

#endif
