! Calls a UMAT as Abaqus does. The input is that of driver.c, and the one argument is the material's name.
module host
  implicit none
  private
  public :: material, point, answer, read_material, read_point, respond

  type material
    character(len=80) :: name
    integer :: nprops
    double precision :: props(32)
  end type

  type point
    integer :: ntens
    double precision :: strain(6)
  end type

  type answer
    ! The tangent is NTENS by NTENS, by columns.
    double precision :: stress(6) = 0, tangent(36) = 0, pnewdt = 1d36
  end type

contains

  type(material) function read_material() result(given)
    call get_command_argument(1, given%name)
    read (*, *) given%nprops, given%props(1:given%nprops)
  end function

  ! Reads the next strain. Returns false at the end of the input.
  logical function read_point(at)
    type(point), intent(out) :: at
    integer :: status
    read (*, *, iostat=status) at%ntens, at%strain(1:at%ntens)
    read_point = status == 0
  end function

  ! Every argument is on the caller's own stack, so that two threads share none.
  recursive subroutine respond(of, at, found)
    type(material), intent(in) :: of
    type(point), intent(in) :: at
    type(answer), intent(out) :: found
    integer :: ndi, jstep(4)
    double precision :: half(6), one, spare(9)
    ndi = min(3, at%ntens - 1)
    jstep = 1
    one = 1
    spare = 0
    ! Halving is exact, so the two parts add up to exactly the strain.
    half(1:at%ntens) = at%strain(1:at%ntens)/2
    call umat(found%stress, spare, found%tangent, one, one, one, one, spare, spare, one, half, half, spare, one, one, &
              one, spare, spare, of%name, ndi, at%ntens - ndi, at%ntens, 0, of%props, of%nprops, spare, spare, &
              found%pnewdt, one, spare, spare, 1, 1, 1, 1, jstep, 1)
  end subroutine
end module
