/* The files of one explicit export, which share a stem and differ in their extensions. */
#ifndef MSSP_MODEL_FAMILY_H
#define MSSP_MODEL_FAMILY_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

/* The length of `path` without `suffix`, if it ends with that in either case. */
size_t length_without_suffix(const char *path, size_t length, const char *suffix);

/* Looks beside a .tra file for one with another extension, given in lower case with its dot. If it
 * is there both plain and compressed, the one that is named like the .tra wins. */
bool family_find(const char *transitions_path, const char *extension, char found[PATH_MAX]);

/* Whether files of state or transition rewards lie beside a .tra file. */
bool family_has_rewards(const char *transitions_path);

#endif
