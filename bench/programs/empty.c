/* bench/programs/empty.c: does nothing, so all that it costs is starting and ending. */
int main(void) {
    return 0;
}
