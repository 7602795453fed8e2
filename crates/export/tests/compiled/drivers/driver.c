// Reads the count of parameters and their values, and then strains, each after its count of components. For each it
// prints whether the law holds, the stress, and the tangent by rows.

#include <stdio.h>

int SOLID(const double parameters[], const double strain[6], double stress[6], double tangent[6][6]);
int PLANE_STRESS(const double parameters[], const double strain[3], double stress[3], double tangent[3][3], double *strain33);

static int read_list(double values[]) {
    int count;
    if (scanf("%d", &count) != 1) return 0;
    for (int i = 0; i < count; i++) {
        if (scanf("%lf", &values[i]) != 1) return 0;
    }
    return count;
}

int main(void) {
    double parameters[32];
    read_list(parameters);
    for (;;) {
        double strain[6] = {0}, stress[6], solid[6][6], plane[3][3], strain33;
        const int count = read_list(strain);
        if (count == 0) return 0;
        const int is_plane_stress = count == 3;
        printf("%d", is_plane_stress ? PLANE_STRESS(parameters, strain, stress, plane, &strain33)
                                     : SOLID(parameters, strain, stress, solid));
        for (int i = 0; i < count; i++) printf(" %.17g", stress[i]);
        for (int i = 0; i < count; i++) {
            for (int j = 0; j < count; j++) printf(" %.17g", is_plane_stress ? plane[i][j] : solid[i][j]);
        }
        if (is_plane_stress) printf(" %.17g", strain33);
        printf("\n");
    }
}
