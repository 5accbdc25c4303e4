// Makes a stray that nothing records.
int *one_before(int *v) {
    return v - 1;
}
