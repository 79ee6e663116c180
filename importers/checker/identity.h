/* Which checker would build a model, and what tells its versions apart without starting it. */
#ifndef MSSP_CHECKER_IDENTITY_H
#define MSSP_CHECKER_IDENTITY_H

#include "checker/job.h"
#include "support/digest.h"

/* Adds the checker's name, and the place, size and time of its files. False if the PATH has none
 * that the job could use. */
bool identity_add_checker(const job *run, digest_t *sum);

/* Adds the file's bytes. False unless it is a regular file that can be read. */
bool identity_add_file(const char *path, digest_t *sum);

#endif
