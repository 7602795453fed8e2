! A UMAT that chooses between two exported laws by the material's name.
! Abaqus calls one UMAT for all materials, so each law is renamed. The
! new name must have four characters, which keeps the & in column 73.
!
!   tipfield export density-dependent --to umat --out rock.f
!   tipfield export ramberg-osgood --to umat --out steel.f
!   cp docs/examples/two_laws.f job.f
!   sed 's/SUBROUTINE UMAT(/SUBROUTINE LAW1(/' rock.f >> job.f
!   sed 's/SUBROUTINE UMAT(/SUBROUTINE LAW2(/' steel.f >> job.f
!
!DIR$ NOFREEFORM
      recursive subroutine umat(stress, statev, ddsdde, sse, spd, scd,
     &  rpl, ddsddt, drplde, drpldt, stran, dstran, time, dtime, temp,
     &  dtemp, predef, dpred, cmname, ndi, nshr, ntens, nstatv, props,
     &  nprops, coords, drot, pnewdt, celent, dfgrd0, dfgrd1, noel,
     &  npt, layer, kspt, jstep, kinc)
      implicit double precision (a-h, o-z)
      external law1, law2
      character(len=80) cmname
      dimension stress(*), statev(*), ddsdde(*), ddsddt(*), drplde(*),
     &  stran(*), dstran(*), time(*), predef(*), dpred(*), props(*),
     &  coords(*), drot(*), dfgrd0(*), dfgrd1(*), jstep(*)

! Abaqus gives the name in capitals.
      if (cmname == 'ROCK') then
        call pass_to(law1)
      else if (cmname == 'STEEL') then
        call pass_to(law2)
      else
        write (*, *) 'UMAT: no law is chosen for the material ', cmname
        call xit()
      end if

      contains

      recursive subroutine pass_to(law)
        external law
        call law(stress, statev, ddsdde, sse, spd, scd, rpl, ddsddt,
     &    drplde, drpldt, stran, dstran, time, dtime, temp, dtemp,
     &    predef, dpred, cmname, ndi, nshr, ntens, nstatv, props,
     &    nprops, coords, drot, pnewdt, celent, dfgrd0, dfgrd1, noel,
     &    npt, layer, kspt, jstep, kinc)
      end subroutine

      end subroutine
