#include "scratch.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static void replacing_keeps_links_and_modes(void **state) {
    (void)state;
    mssp_error err;
    assert_int_equal(mkdir("folder", 0700), 0);
    assert_int_equal(symlink("../real", "folder/link"), 0);
    assert_ok(mssp_file_write("folder/link", "first", 5, &err));
    assert_int_equal(chmod("real", 0660), 0);
    assert_ok(mssp_file_write("folder/link", "next", 4, &err));
    assert_string_equal(text_of("real"), "next");
    struct stat status;
    assert_int_equal(stat("real", &status), 0);
    assert_int_equal(status.st_mode & 0777, 0660);
    assert_int_equal(scratch_file_count(), 2);
}

static void a_failed_write_leaves_the_old_file(void **state) {
    (void)state;
    mssp_error err;
    put_text("file", "old");
    struct rlimit usual;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
    signal(SIGXFSZ, SIG_IGN);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, usual.rlim_max}), 0);
    mssp_status status = mssp_file_write("file", "much too long", 13, &err);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &usual), 0);
    assert_fails(status, MSSP_ERR_IO, "file: cannot write");
    assert_string_equal(text_of("file"), "old");
    assert_int_equal(scratch_file_count(), 1);
    assert_fails(mssp_file_write("absent/file", "", 0, &err), MSSP_ERR_IO, "absent/file");
    assert_fails(mssp_file_write(".", "", 0, &err), MSSP_ERR_IO, "directory");
}

static void a_pipe_is_written_directly(void **state) {
    (void)state;
    mssp_error err;
    assert_int_equal(mkfifo("pipe", 0600), 0);
    int reader = open("pipe", O_RDONLY | O_NONBLOCK);
    assert_ok(mssp_file_write("pipe", "hello", 5, &err));
    char text[8] = "";
    assert_int_equal(read(reader, text, sizeof text), 5);
    assert_string_equal(text, "hello");
    close(reader);
}

static void a_redirected_descriptor_is_continued(void **state) {
    (void)state;
    mssp_error err;
    put_text("log", "one ");
    int log = open("log", O_WRONLY | O_APPEND);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", log);
    assert_int_equal(symlink(path, "stdout"), 0);
    assert_ok(mssp_file_write("stdout", "two", 3, &err));
    assert_string_equal(text_of("log"), "one two");
    close(log);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(replacing_keeps_links_and_modes),
        scratch_test(a_failed_write_leaves_the_old_file),
        scratch_test(a_pipe_is_written_directly),
        scratch_test(a_redirected_descriptor_is_continued),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
