// Times one call of an exported UMAT, with floating-point traps on. It needs the GNU C library.
//
//     tipfield export density-dependent --to umat --out umat.f
//     cc -c docs/examples/time_umat.c
//     gfortran -O2 umat.f time_umat.o -o time_umat     # ifx also needs -nofor-main
//     ./time_umat 1e8 0.15 200                         # the PROPS

#define _GNU_SOURCE
#include <fenv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { BATCHES = 200, CALLS_PER_BATCH = 500, MAX_PROPS = 32, NAME_LENGTH = 80 };

void umat_(double *stress, double *statev, double *ddsdde, double *sse, double *spd, double *scd, double *rpl,
           double *ddsddt, double *drplde, double *drpldt, double *stran, double *dstran, double *time, double *dtime,
           double *temp, double *dtemp, double *predef, double *dpred, char *cmname, int *ndi, int *nshr, int *ntens,
           int *nstatv, double *props, int *nprops, double *coords, double *drot, double *pnewdt, double *celent,
           double *dfgrd0, double *dfgrd1, int *noel, int *npt, int *layer, int *kspt, int *jstep, int *kinc,
           size_t cmname_length);

static double microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return 1e6 * now.tv_sec + 1e-3 * now.tv_nsec;
}

// Other work on the machine only adds time, so the fastest batch counts.
static double time_per_call(int ndi, int nshr, double props[], int nprops) {
    double dstran[6] = {1e-3, -2e-4, 1e-4, 3e-4, 1e-4, -2e-4};
    double stress[6] = {0}, ddsdde[36], zero[9] = {0}, pnewdt = 1.0, fastest = INFINITY;
    int ntens = ndi + nshr, one[4] = {1, 1, 1, 1};
    char cmname[NAME_LENGTH] = "LAW";
    for (int batch = 0; batch < BATCHES; batch++) {
        const double start = microseconds();
        for (int call = 0; call < CALLS_PER_BATCH; call++) {
            umat_(stress, zero, ddsdde, zero, zero, zero, zero, zero, zero, zero, zero, dstran, zero, zero, zero, zero,
                  zero, zero, cmname, &ndi, &nshr, &ntens, one, props, &nprops, zero, zero, &pnewdt, zero, zero, zero,
                  one, one, one, one, one, one, NAME_LENGTH);
        }
        fastest = fmin(fastest, (microseconds() - start) / CALLS_PER_BATCH);
    }
    if (pnewdt < 1.0) {
        fputs("the strain is outside the law's domain\n", stderr);
        exit(EXIT_FAILURE);
    }
    return fastest;
}

int main(int argc, char **argv) {
    double props[MAX_PROPS];
    const int nprops = argc - 1;
    if (nprops > MAX_PROPS) {
        fprintf(stderr, "give at most %d PROPS\n", MAX_PROPS);
        return EXIT_FAILURE;
    }
    for (int i = 0; i < nprops; i++) props[i] = atof(argv[i + 1]);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    const double solid = time_per_call(3, 3, props, nprops), plane_stress = time_per_call(2, 1, props, nprops);
    printf("microseconds a call: solid %.2f, plane stress %.2f\n", solid, plane_stress);
}
