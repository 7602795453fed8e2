{{ title }}
!
! This is a UMAT for Abaqus/Standard, in Fortran 2008. It needs no
! include file, keeps no state, and is valid in free form and in fixed
! form of 72 columns.
!
!   *USER MATERIAL, CONSTANTS={{ count }}{% if !is_symmetric %}, UNSYMM{% endif %}
!
{{ parameters }}
!
{{ symmetry }}
!
! The UMAT supports these elements, with engineering shear strains:
!
!   solids                       NDI = 3, NSHR = 3   11 22 33 12 13 23
!   plane strain, axisymmetry    NDI = 3, NSHR = 1   11 22 33 12
!   plane stress                 NDI = 2, NSHR = 1   11 22 12
!
! The law assumes small strains. The stress depends only on the total
! strain STRAN + DSTRAN, so an initial stress has no effect. The UMAT
! reads no temperature, and computes no energies. Outside the law's
! domain it leaves STRESS unchanged, and sets PNEWDT to request a
! shorter increment. It stops the run for other elements, and if PROPS
! are out of range or their number differs from that above.
!
! Every material that calls this UMAT gets this law, whatever its name.
! Do not use hybrid elements. With reduced integration, give *HOURGLASS
! STIFFNESS. With *EXPANSION, the law receives the strain minus its
! thermal part.
!
! The law's file:
!
{{ law_file }}
!
! These directives make Intel's compiler use fixed form of 72 columns,
! whatever its flags are. They apply to the end of the file.
!DIR$ NOFREEFORM
!DIR$ FIXEDFORMLINESIZE:72
      RECURSIVE SUBROUTINE UMAT(STRESS, STATEV, DDSDDE, SSE, SPD, SCD,  &
     &  RPL, DDSDDT, DRPLDE, DRPLDT, STRAN, DSTRAN, TIME, DTIME, TEMP,  &
     &  DTEMP, PREDEF, DPRED, CMNAME, NDI, NSHR, NTENS, NSTATV, PROPS,  &
     &  NPROPS, COORDS, DROT, PNEWDT, CELENT, DFGRD0, DFGRD1, NOEL,     &
     &  NPT, LAYER, KSPT, JSTEP, KINC)
      use, intrinsic :: iso_c_binding, only: c_int, c_int64_t
      implicit none
      character(len=80) cmname
      integer ndi, nshr, ntens, nstatv, nprops, noel, npt, layer, kspt
      integer jstep(*), kinc
      double precision stress(ntens), statev(*), ddsdde(ntens, ntens)
      double precision sse, spd, scd, rpl, ddsddt(*), drplde(*), drpldt
      double precision stran(ntens), dstran(ntens), time(2), dtime
      double precision temp, dtemp, predef(*), dpred(*), props(*)
      double precision coords(3), drot(3, 3), pnewdt, celent
      double precision dfgrd0(3, 3), dfgrd1(3, 3)

! These two functions are from C's <fenv.h>. They turn floating-point
! traps off and on again. With Intel's compiler, the module
! ieee_exceptions takes many times longer to do that than the law takes.
      interface
        integer(c_int) function feholdexcept(environment) bind(c)
          import
          integer(c_int64_t), intent(out) :: environment(*)
        end function
        integer(c_int) function fesetenv(environment) bind(c)
          import
          integer(c_int64_t), intent(in) :: environment(*)
        end function
      end interface

! The law is written as an implicit relation g(e, t) = 0 between the
! strain tensor e and the stress tensor t. An explicit law, which gives
! the stress as f(e), has g = f(e) - t. A state is in the law's domain
! if its margin is above zero.
      type state
        double precision e(6), t(6), g(6), margin
      end type
      logical, parameter :: is_explicit = .{{ is_explicit }}.
      integer, parameter :: parameter_count = {{ count }}
      double precision, parameter :: shorter = 0.5d0
! For each component, whether its stress is zero and its strain is
! unknown.
      logical is_free(6)
! The index, among the six components, of each component of Abaqus.
      integer place(6)
! The last matrix that this call has inverted, and its inverse.
      double precision last_inverted(6, 6), last_inverse(6, 6)
      logical has_inverted
! Enough space for C's fenv_t, which takes 32 bytes on x86-64 Linux.
      integer(c_int64_t) callers_environment(64)
! The status is ignored: if traps cannot be turned off, there is no
! remedy.
      integer(c_int) ignored
      double precision unused(6)
      logical holds

      if (.not. (ndi == 3 .and. (nshr == 3 .or. nshr == 1)              &
     &    .or. ndi == 2 .and. nshr == 1)) then
        write (*, *) 'UMAT: no element is supported with NDI, NSHR =',  &
     &    ndi, nshr
        call refuse()
      end if
      if (parameter_count > 0 .and. nprops /= parameter_count) then
        write (*, *) 'UMAT: the count of PROPS must be', parameter_count
        call refuse()
      end if
      if (.not. is_in_range(props)) then
        write (*, *) 'UMAT: PROPS are out of range:', props(1:nprops)
        call refuse()
      end if
      call place_components()
      has_inverted = .false.

! A branch that is not taken, or a trial step, may divide by zero.
      ignored = feholdexcept(callers_environment)
      call update(stran + dstran, stress, holds)
      if (.not. holds) then
        if (.not. (pnewdt > 0 .and. pnewdt < shorter)) pnewdt = shorter
! The tangent at the start of the increment keeps the matrix regular.
        ddsdde = 0
        call update(stran, unused, holds)
      end if
      ignored = fesetenv(callers_environment)

      contains

! Threads must share no memory. So every routine is recursive, which
! keeps its arrays on the stack. None uses matmul, an array of
! constants or a type's default values, which Intel's compiler keeps
! in static memory even then.

! Prints the element and the material with bad input, and ends the run.
      recursive subroutine refuse()
        use, intrinsic :: iso_fortran_env, only: output_unit
        write (*, *) 'UMAT: in element', noel, 'of material'
        write (*, *) cmname(1:len_trim(cmname))
        flush (output_unit)
        call xit()
      end subroutine

! Abaqus ends a run by its own XIT, which closes its files. Other hosts
! have no XIT, so this routine replaces it. Intel's compiler omits it if
! one of Abaqus's macros is defined. The macros are in lower case here,
! so that the preprocessor does not replace them. To use Abaqus with
! another compiler, delete the next five lines.
!DIR$ IF .NOT. (DEFINED(abq_lnx86_64) .OR. DEFINED(abq_win86_64))
      recursive subroutine xit()
        error stop 1
      end subroutine
!DIR$ ENDIF

      recursive subroutine place_components()
        integer i
        do i = 1, ndi
          place(i) = i
        end do
        do i = 1, nshr
          place(ndi + i) = 3 + i
        end do
        is_free = .false.
! In plane stress the strains 33, 13 and 23 are unknowns.
        is_free(3) = ndi == 2
        is_free(5:6) = ndi == 2
      end subroutine

! Sets the stress and DDSDDE, if the strain is in the law's domain.
      recursive subroutine update(strain, new_stress, is_held)
        double precision, intent(in) :: strain(ntens)
        double precision, intent(inout) :: new_stress(ntens)
        logical, intent(out) :: is_held
        double precision per_engineering(6), tangent(6, 6)
        type(state) now
        integer i, j
        per_engineering(1:3) = 1
        per_engineering(4:6) = 0.5d0
        call set_to_rest(now)
        do i = 1, ntens
          now%e(place(i)) = per_engineering(place(i))*strain(i)
        end do
        call respond(now, tangent, is_held)
        if (.not. is_held) return
        do j = 1, ntens
          new_stress(j) = now%t(place(j))
          do i = 1, ntens
            ddsdde(i, j) = tangent(place(i), place(j))
          end do
          ddsdde(:, j) = ddsdde(:, j)*per_engineering(place(j))
        end do
      end subroutine

{% include "solve.f" %}

! The remaining routines are the law's formulas, with one operation on
! each line.

      recursive function if_above(left, right, high, otherwise)
        double precision if_above
        double precision, intent(in) :: left, right, high, otherwise
        if (left > right) then
          if_above = high
        else if (left <= right) then
          if_above = otherwise
        else
! One of the operands is NaN, so their sum is NaN too.
          if_above = left + right
        end if
      end function

      recursive logical function is_in_range(p)
        double precision, intent(in) :: p(*)
        is_in_range = .false.
{{ bodies.ranges }}
        is_in_range = .true.
      end function

      recursive subroutine relation(p, e, t, g, margin)
        implicit double precision (v)
        double precision, intent(in) :: p(*), e(6), t(6)
        double precision, intent(out) :: g(6), margin
{{ bodies.relation }}
      end subroutine

      recursive subroutine slopes(p, e, t, by_strain, by_stress)
        implicit double precision (v)
        double precision, intent(in) :: p(*), e(6), t(6)
        double precision, intent(out) :: by_strain(6, 6)
        double precision, intent(out) :: by_stress(6, 6)
{{ bodies.jacobians }}
      end subroutine

! A bound on the rounding error of g, summed over its components.
      recursive subroutine rounding(p, e, t, bound)
        implicit double precision (v)
        double precision, intent(in) :: p(*), e(6), t(6)
        double precision, intent(out) :: bound
{{ bodies.rounding }}
      end subroutine

      end subroutine
